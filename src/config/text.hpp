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

/// Takes the first line off the text.
std::string_view take_line(std::string_view& text);

/// The trimmed pieces between any of the separators. Empty pieces are kept.
std::vector<std::string> split(std::string_view text, std::string_view separators);

/// As `split`, without the empty pieces.
std::vector<std::string> words(std::string_view text, std::string_view separators = " \t,");

/// The number that the whole text is, with a point for decimals and e or d before an exponent. It
/// may be NaN or infinite.
std::optional<double> parse_cell(std::string_view text);

/// The start of a user's text, fit for a message of one line.
std::string excerpt(std::string_view text);

/// "did you mean 'x'?" if one of `known` is near `word`, and otherwise nothing.
std::string did_you_mean(std::string_view word, std::span<const std::string_view> known);

/// "choose from a, b, c", led by the nearest of them.
std::string offer_choices(std::string_view word, std::span<const std::string_view> known);

/// UTF-8 with \n line ends, from UTF-8, UTF-16 or a Windows code page with any line ends.
/// Typographic minus signs, quotes and spaces become plain ones.
std::string decode_text(std::string_view bytes);

/// A file of at most `limit` bytes. Throws InputError.
std::string read_file(const std::filesystem::path& path, size_t limit);

/// Reads and decodes a file of at most `limit` bytes. Throws InputError.
std::string read_text_file(const std::filesystem::path& path, size_t limit);

}  // namespace tightrope
