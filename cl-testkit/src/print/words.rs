//! Lists, and the pieces that are written only if there is something to say.

use std::fmt::Display;

pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

pub fn names<'a>(prefix: &str, numbers: impl IntoIterator<Item = &'a usize>) -> String {
    list(numbers.into_iter().map(|number| format!("{prefix}{number}")))
}

/// The text between its two marks, or nothing if it is empty.
pub fn within(open: &str, text: String, close: &str) -> String {
    if text.is_empty() { text } else { format!("{open}{text}{close}") }
}

/// `s0` or `{s0, s1}`.
pub fn states(states: &[usize]) -> String {
    match states {
        [state] => format!("s{state}"),
        _ => within("{", names("s", states), "}"),
    }
}
