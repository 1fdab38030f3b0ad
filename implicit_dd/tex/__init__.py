"""From the files of a manuscript to its displays, by TeX's rules. Nothing here knows any mathematics."""
