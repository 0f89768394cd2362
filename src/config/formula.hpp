// Arithmetic in the sizes N, K and J, as in "sqrt(K) * (20/N)^2".
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace tightrope {

/// What reading a formula off the front of a text gave.
struct FormulaResult {
  double number = 0;      // may be infinite or NaN
  std::string symbols;    // those of N, K and J that it names, once each
  std::string_view rest;  // the text after it, such as a unit
  std::string problem;    // why the text starts with no formula; empty if it does
};

/// Reads numbers, N, K, J, + - * / ^, sqrt and round brackets, with the usual precedence. A power
/// binds more tightly than a sign, and to the right. A symbol that `sizes` lacks counts as NaN.
FormulaResult evaluate_formula(std::string_view text, const std::map<char, double>& sizes = {});

/// Whether a text is meant as a formula: it is more than one number with a word behind it, and it
/// has an operator, a bracket or a symbol. The formula need not be valid.
bool looks_like_formula(std::string_view text);

}  // namespace tightrope
