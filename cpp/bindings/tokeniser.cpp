#include "onefifth/text/tokeniser.hpp"

#include "convert.hpp"

namespace onefifth::python {
namespace {

// The text is part of a bytes object, so something that is no digit follows it.
double to_real(std::string_view text) {
  char* end = nullptr;
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage)
  const double real = PyOS_string_to_double(text.data(), &end, nullptr);
  if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  return real;
}

}  // namespace

void bind_tokeniser(py::module_& module) {
  module.def("tokenise", [](const py::bytes& text, const std::string& comments, bool table,
                            char separator, std::size_t names, std::size_t most_rows) {
    const Dialect dialect{comments, table, separator, names, most_rows};
    Tokens tokens = Tokeniser(std::string_view(text), dialect, &to_real).take();
    py::list words;
    for (const std::string_view word : tokens.words) words.append(py::bytes(word));
    return py::make_tuple(to_column(std::move(tokens.values)), to_column(std::move(tokens.kinds)),
                          to_column(std::move(tokens.starts)), to_column(std::move(tokens.lines)),
                          words);
  });
}

}  // namespace onefifth::python
