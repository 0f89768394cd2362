// Helpers for users' text: splitting it, reading numbers and files, and wording error messages.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tightrope {

std::string_view trim(std::string_view text);
std::string lowercase(std::string_view text);

/// Removes the first line from `text` and returns that line without its \n.
std::string_view take_line(std::string_view& text);

/// Splits the text at any of the separator characters and trims the pieces. Empty pieces are kept.
std::vector<std::string> split(std::string_view text, std::string_view separators);

/// As `split`, without the empty pieces.
std::vector<std::string> words(std::string_view text, std::string_view separators = " \t,");

/// Reads the whole text as one number, or returns nothing. The decimal mark is a point, and an
/// exponent starts with e or with Fortran's d. The number may be NaN or infinite.
std::optional<double> parse_cell(std::string_view text);

/// Shortens a user's text to about 40 bytes on one line, for quoting in an error message.
std::string excerpt(std::string_view text);

/// Returns "did you mean 'x'?" if a name in `known` is spelled like `word`, and otherwise "".
std::string did_you_mean(std::string_view word, std::span<const std::string_view> known);

/// Returns "choose from a, b, c", preceded by the suggestion of `did_you_mean` if there is one.
std::string offer_choices(std::string_view word, std::span<const std::string_view> known);

/// Converts UTF-8, UTF-16 or a Western Windows code page to UTF-8 with \n line ends. Typographic
/// minus signs, quotes and spaces become their ASCII forms.
std::string decode_text(std::string_view bytes);

/// Reads a file's bytes on the calling rank. Throws InputError if the file cannot be read or has
/// more than `limit` bytes.
std::string read_file(const std::filesystem::path& path, size_t limit);

/// As `read_file`, followed by `decode_text`. Also throws InputError if the file is not text.
std::string read_text_file(const std::filesystem::path& path, size_t limit);

}  // namespace tightrope
