#pragma once

#include <cmath>
#include <utility>

#include "convert.hpp"

namespace onefifth::python {

// A Python int, float or Fraction, compared exactly as Python does.
class Number {
 public:
  Number() : Number(py::int_(0)) {}
  explicit Number(py::object value) : value_(std::move(value)) {
    if (PyFloat_CheckExact(value_.ptr())) {
      as_double_ = PyFloat_AS_DOUBLE(value_.ptr());
    } else if (PyLong_CheckExact(value_.ptr())) {
      int overflow = 0;
      const auto whole = static_cast<double>(PyLong_AsLongLongAndOverflow(value_.ptr(), &overflow));
      if (overflow == 0 && std::abs(whole) < 0x1p53) as_double_ = whole;
    }
  }

  [[nodiscard]] const py::object& value() const { return value_; }

  friend bool operator<(const Number& a, const Number& b) {
    return std::isunordered(a.as_double_, b.as_double_) ? a.value_ < b.value_
                                                        : a.as_double_ < b.as_double_;
  }

  Number& operator-=(const Number& other) {
    try {
      return *this = Number(value_ - other.value_);
    } catch (const py::error_already_set& error) {
      if (!error.matches(PyExc_OverflowError)) throw;  // a float, and a number past all floats
      return *this = Number(py::float_(other < *this ? HUGE_VAL : -HUGE_VAL));
    }
  }

  friend double to_real(const Number& number, int /*exponent*/) {
    if (!std::isnan(number.as_double_)) return number.as_double_;
    const double real = PyFloat_AsDouble(number.value_.ptr());
    if (PyErr_Occurred() == nullptr) return real;
    PyErr_Clear();
    return number < Number() ? -HUGE_VAL : HUGE_VAL;
  }

 private:
  py::object value_;
  double as_double_ = NAN;  // NaN where a double would round
};

}  // namespace onefifth::python

template <>
struct pybind11::detail::type_caster<onefifth::python::Number> {
  PYBIND11_TYPE_CASTER(onefifth::python::Number, const_name("float"));

  bool load(handle source, bool /*convert*/) {
    value = onefifth::python::Number(reinterpret_borrow<object>(source));
    return true;
  }

  static handle cast(const onefifth::python::Number& number, return_value_policy /*policy*/,
                     handle /*parent*/) {
    return number.value().inc_ref();
  }
};
