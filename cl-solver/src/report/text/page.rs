//! Indented lines that wrap, and lists that stay short.

const WIDTH: usize = 96;
const INDENT: usize = 2;
/// A label longer than this does not push the other rows of its table to the right.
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

    /// Rows of a label and items. The items line up, and wrap only between one and the next.
    pub fn table(&mut self, depth: usize, rows: &[(String, Vec<String>)]) {
        let widths = rows.iter().filter(|row| !row.1.is_empty()).map(|row| row.0.chars().count());
        let width = widths.filter(|&width| width <= LABEL).max().unwrap_or(0);
        let indent = depth * INDENT;
        for (label, items) in rows {
            let lead = format!("{:indent$}{label:width$}  ", "");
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

/// `1 step`, `2 steps`.
pub(super) fn count(n: impl TryInto<u64>, noun: &str) -> String {
    match n.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        n => format!("{n} {noun}s"),
    }
}

/// All the items shown, or of more than `most`, the first and last few around `gap(omitted)`.
pub(super) fn abridge<T, U>(
    items: &[T],
    most: usize,
    show: impl Fn(&T) -> U,
    gap: impl FnOnce(usize) -> U,
) -> Vec<U> {
    if items.len() <= most {
        return items.iter().map(show).collect();
    }
    let kept = most / 3;
    let (head, tail) = (&items[..kept], &items[items.len() - kept..]);
    let gap = gap(items.len() - 2 * kept);
    head.iter().map(&show).chain([gap]).chain(tail.iter().map(&show)).collect()
}

/// The items, with `separator` after each but the last.
pub(super) fn separated(mut items: Vec<String>, separator: &str) -> Vec<String> {
    items.iter_mut().rev().skip(1).for_each(|item| item.push_str(separator));
    items
}

/// The items by key, in the order in which the keys first occur.
pub(super) fn grouped<K: Clone + Eq + std::hash::Hash, T>(
    items: impl IntoIterator<Item = (K, T)>,
) -> Vec<(K, Vec<T>)> {
    let mut positions = rustc_hash::FxHashMap::default();
    let mut groups: Vec<(K, Vec<T>)> = Vec::new();
    for (key, item) in items {
        let at = *positions.entry(key.clone()).or_insert(groups.len());
        if at == groups.len() {
            groups.push((key, Vec::new()));
        }
        groups[at].1.push(item);
    }
    groups
}
