// An episode's state as a dictionary.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "number.hpp"
#include "weights.hpp"

namespace onefifth::python {

struct EpisodeWriter {
  py::dict state;

  template <class Value, class... Limits>
  void operator()(const char* name, const Value& value, Limits... /*limits*/) {
    state[name] = py::cast(value);
  }
  void operator()(const char* name, const BitString& x) {
    std::string text(x.size(), '0');
    for (Position i = 0; i < x.size(); ++i) text[i] = x[i] ? '1' : '0';
    state[name] = text;
  }
};

// Refuses a field that is missing, of another type or out of range.
struct EpisodeReader {
  py::dict state;
  Position n;

  template <class Value>
  [[nodiscard]] Value get(const char* name) const {
    py::detail::make_caster<Value> caster;
    require(state.contains(name), name);
    const py::object stored = state[name];
    require(is_number_if_needed<Value>(stored) && caster.load(stored, false), name);
    return py::detail::cast_op<Value>(std::move(caster));
  }

  template <class Value>
  void operator()(const char* name, Value& value) const {
    value = get<Value>(name);
  }
  template <class Value>
  void operator()(const char* name, Value& value, Value least, Value most) const {
    value = get<Value>(name);
    require(least <= value && value <= most, name);
  }
  void operator()(const char* name, std::array<std::uint64_t, 4>& generator) const {
    generator = get<std::array<std::uint64_t, 4>>(name);
    require(generator != std::array<std::uint64_t, 4>{}, name);  // it would draw only zeros
  }
  void operator()(const char* name, BitString& x) const {
    const auto text = get<std::string>(name);
    require(text.size() == n && text.find_first_not_of("01") == std::string::npos, name);
    x = BitString(n);
    for (Position i = 0; i < n; ++i) x.flip_if(i, text[i] == '1');
  }

  static void require(bool holds, const std::string& name) {
    if (!holds) throw std::invalid_argument("this environment's state is damaged at " + name);
  }

 private:
  template <class Value>
  static bool is_number_if_needed(const py::object& stored) {
    if constexpr (std::is_same_v<Value, Number> || std::is_same_v<Value, double>) {
      if (py::isinstance<py::float_>(stored)) return !std::isnan(stored.cast<double>());
      return py::isinstance(stored, py::module_::import("numbers").attr("Rational"));
    } else if constexpr (std::is_same_v<Value, Wide<3>> || std::is_same_v<Value, Wide<34>>) {
      return py::isinstance<py::int_>(stored);
    }
    return true;
  }
};

}  // namespace onefifth::python
