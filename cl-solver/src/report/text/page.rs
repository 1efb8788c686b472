//! Indented lines that wrap.

pub(super) use cl_core::wording::{abridge, count, grouped, separated};

const WIDTH: usize = 96;
const INDENT: usize = 2;
/// A label longer than this does not push the other rows of its table to the right. It gets a
/// line of its own, unless its whole row fits in one.
const LABEL: usize = 36;

/// Text under construction.
pub(super) struct Page(String);

impl Page {
    pub fn new(headline: String) -> Self {
        Self(headline)
    }

    /// The text, with no last newline.
    pub fn finish(self) -> String {
        self.0
    }

    /// Prose, wrapped between words.
    pub fn paragraph(&mut self, depth: usize, text: &str) {
        let indent = depth * INDENT;
        self.wrapped(&" ".repeat(indent), indent + INDENT, text.split(' '));
    }

    /// A pattern, wrapped between its atoms.
    pub fn pattern(&mut self, depth: usize, text: &str) {
        let text = text.replace(" * ", "\n* ").replace(" if ", "\nif ");
        self.wrapped(&" ".repeat(depth * INDENT), (depth + 1) * INDENT, text.split('\n'));
    }

    /// Rows of a label and items. The items line up, and wrap only between one and the next.
    pub fn table(&mut self, depth: usize, rows: &[(String, Vec<String>)]) {
        let widths = rows.iter().filter(|row| !row.1.is_empty()).map(|row| row.0.chars().count());
        let width = widths.filter(|&width| width <= LABEL).max().unwrap_or(0);
        let indent = depth * INDENT;
        for (label, items) in rows {
            let mut lead = format!("{:indent$}{label:width$}  ", "");
            let length: usize = items.iter().map(|item| 1 + item.chars().count()).sum();
            if label.chars().count() > LABEL && lead.chars().count() + length > WIDTH + 1 {
                self.wrapped(&" ".repeat(indent), indent + INDENT, label.split(' '));
                if items.is_empty() {
                    continue;
                }
                lead = " ".repeat(indent + width + 2);
            }
            self.wrapped(&lead, indent + width + 2, items.iter().map(String::as_str));
        }
    }

    fn wrapped<'a>(&mut self, lead: &str, hang: usize, words: impl Iterator<Item = &'a str>) {
        self.0.push('\n');
        self.0.push_str(lead);
        let mut column = lead.chars().count();
        for (i, word) in words.enumerate() {
            let width = word.chars().count();
            if i > 0 && column + 1 + width > WIDTH {
                self.0.push('\n');
                self.0.extend(std::iter::repeat_n(' ', hang));
                column = hang;
            } else if i > 0 {
                self.0.push(' ');
                column += 1;
            }
            self.0.push_str(word);
            column += width;
        }
        self.0.truncate(self.0.trim_end().len());
    }
}
