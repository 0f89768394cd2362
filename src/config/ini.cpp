// Parses INI text into values that remember their file and line.
#include "tightrope/config/ini.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <map>
#include <sstream>

#include "config/text.hpp"
#include "core/errors.hpp"

namespace tightrope {
namespace {

namespace po = boost::program_options;

constexpr size_t kMaxSectionBytes = 200;  // every key in a section stores the section's name

std::string unquoted(std::string_view text) {
  const bool quoted = text.size() > 1 && text.front() == text.back() &&
                      (text.front() == '"' || text.front() == '\'');
  return std::string(quoted ? trim(text.substr(1, text.size() - 2)) : text);
}

// '#' always starts a comment. ';' also ends a matrix's row, so it starts a comment only at the
// beginning of a line or between a blank and a word.
std::string_view without_comment(std::string_view line) {
  line = line.substr(0, line.find('#'));
  const auto is_letter = [](char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; };
  for (size_t at = line.find(';'); at != std::string_view::npos; at = line.find(';', at + 1)) {
    if (at == 0) return "";
    if (line[at - 1] != ' ' && line[at - 1] != '\t') continue;
    const std::string start = lowercase(trim(line.substr(at + 1)).substr(0, 4));
    const bool is_word = start.size() > 1 && is_letter(start[0]) &&
                         (is_letter(start[1]) || start.starts_with("a ")) &&
                         !parse_cell(trim(start.substr(0, start.find(';'))));
    if (is_word) return trim(line.substr(0, at));
  }
  return trim(line);
}

// Boost reports no line numbers, so it is given one line at a time.
Value parse_line(const std::string& line, const std::string& section, const std::string& origin) {
  try {
    std::istringstream stream(line);
    const po::options_description no_keys;
    const auto options = po::parse_config_file(stream, no_keys, true).options;
    const po::option& option = options.at(0);
    return {canonical_key(section + option.string_key), unquoted(option.value.at(0)), origin};
  } catch (const std::logic_error&) {
    throw InputError(fmt::format("{}: cannot read '{}'; write 'key = value' or '[section]'", origin,
                                 excerpt(line)));
  }
}

}  // namespace

const Value* find_last(const Values& values, std::string_view key) {
  const auto found = std::find_if(values.rbegin(), values.rend(),
                                  [&](const Value& value) { return value.key == key; });
  return found == values.rend() ? nullptr : &*found;
}

std::string canonical_key(std::string_view key) {
  std::string result = lowercase(trim(key));
  std::ranges::replace(result, '_', '-');
  return result;
}

Values parse_ini(std::string_view text, std::string_view name) {
  Values values;
  std::map<std::string, std::string> origins;  // where each key was first set
  std::string section;
  size_t number = 0;
  for (const std::string& whole : split(text, "\n")) {
    const std::string origin = fmt::format("{}:{}", name, ++number);
    const std::string line(without_comment(whole));
    if (line.empty()) continue;
    if (line.starts_with('[') && line.ends_with(']')) {
      section = trim(std::string_view(line).substr(1, line.size() - 2));
      if (section.size() > kMaxSectionBytes)
        throw InputError(fmt::format("{}: the section's name is too long; shorten it", origin));
      if (!section.empty()) section += '.';
      continue;
    }
    const Value value = parse_line(line, section, origin);
    const auto [first, is_new] = origins.try_emplace(value.key, origin);
    if (!is_new) value.refuse(fmt::format("this key is also set at {}; keep one", first->second));
    values.push_back(value);
  }
  return values;
}

}  // namespace tightrope
