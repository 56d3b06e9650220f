#pragma once

#include <cmath>

namespace onefifth {

// std::complex tests each product for NaN, which keeps the solver's inner loop from vectorising.
struct Complex {
  double re = 0;
  double im = 0;

  Complex() = default;
  Complex(double real, double imaginary = 0) : re(real), im(imaginary) {}

  friend Complex operator+(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
  friend Complex operator-(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
  friend Complex operator*(Complex a, double b) { return {a.re * b, a.im * b}; }
  friend Complex operator*(Complex a, Complex b) {
    return {(a.re * b.re) - (a.im * b.im), (a.re * b.im) + (a.im * b.re)};
  }
  Complex& operator+=(Complex other) { return *this = *this + other; }
};

inline double inverse(double x) { return 1 / x; }

inline Complex inverse(Complex z) {
  const double scale = 1 / (std::abs(z.re) + std::abs(z.im));  // keeps the squares in range
  const Complex unit = z * scale;
  return Complex(unit.re, -unit.im) * (scale / ((unit.re * unit.re) + (unit.im * unit.im)));
}

}  // namespace onefifth
