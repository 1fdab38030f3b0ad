pure real(8) function dd_sinc(h)
  real(8), intent(in) :: h
  dd_sinc = 1
  if (abs(h) > 0) dd_sinc = sin(h) / h
end function


pure real(8) function dd_sinhc(h)
  real(8), intent(in) :: h
  dd_sinhc = 1
  if (abs(h) > 0) dd_sinhc = sinh(h) / h
end function


! The divided difference of exp, cos, sin, cosh or sinh (which = 0 to 4), at any spacing of the nodes u.
! This is the corner of f(U) for the bidiagonal matrix U of the nodes, by scaling, Taylor's series and
! squaring. p and q hold the even and the odd function, or exp and zero.
pure real(8) function dd_exponential(which, u)
  integer, intent(in) :: which
  real(8), intent(in) :: u(:)
  real(8), dimension(size(u), size(u)) :: p, q, term, scaled, even
  real(8) :: square
  integer :: n, k, halvings
  n = size(u)
  square = merge(-1d0, 1d0, which == 1 .or. which == 2)
  halvings = min(1100, max(0, exponent(maxval(abs(u)))) + 1)
  p = 0; q = 0; term = 0; scaled = 0
  do k = 1, n
    term(k, k) = 1
    scaled(k, k) = u(k) * 0.5d0**halvings
    if (k < n) scaled(k, k + 1) = 0.5d0**halvings
  end do
  do k = 0, n + 17
    if (which > 0 .and. mod(k, 2) == 1) then
      q = q + term
    else
      p = p + term
    end if
    term = matmul(term, scaled) * merge(square, 1d0, mod(k, 2) == 1) / (k + 1)
  end do
  do k = 1, halvings
    even = matmul(p, p) + square * matmul(q, q)
    q = matmul(p, q) + matmul(q, p)
    p = even
  end do
  dd_exponential = merge(q(1, n), p(1, n), which == 2 .or. which == 4)
end function


! The divided difference of log at two or more nodes u of one sign, at any spacing.
! Up to its sign this is the integral of 1/product(t + u) over t > 0. The trapezoidal rule in log t
! converges geometrically, and all its terms are positive.
pure real(8) function dd_log(u)
  real(8), intent(in) :: u(:)
  real(8) :: t, term, total, lost
  integer :: i, k
  dd_log = log(minval(u / u(1)))
  if (.not. all(u / u(1) > 0)) return
  total = 0; lost = 0
  do k = int(8 * log(minval(abs(u)))) - 360, min(5599, int(8 * log(maxval(abs(u)))) + 319)
    t = exp(k / 8d0)
    term = t
    do i = 1, size(u)
      term = term / (t + abs(u(i)))
    end do
    term = term - lost
    lost = ((total + term) - total) - term
    total = total + term
  end do
  dd_log = merge(total, -total, u(1) > 0 .and. mod(size(u), 2) == 0) / 8
end function
