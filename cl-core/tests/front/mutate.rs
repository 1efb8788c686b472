//! Random changes to a spec: to its lines, atoms, words and bytes.

use cl_testkit::Rng;

#[rustfmt::skip]
const WORDS: &[&str] = &[
    "component", "states", "final", "interaction", "rule", "prove", "refute", "never", "deadlock",
    "exists", "emp", "include", "(", ")", "{", "}", "[", "]", "<", ">", "<-", "->", "-", "+", "*",
    "&", "@", ",", ";", ".", ":", "#", "!", "_", "r#", "self", "0", "1", "2", "300", "1000000",
    "4000000000", "1e", "0x", "1.", "//", "///", "//!", "/*", "/**", "/*!", "*/", "\"", "'", "\n",
    "\r", "\0", "#[doc = 1]", "#[doc = r]", "<0>", "<k>", "<k + 1>", "<k - 1>", "()", "é",
    "\u{301}", "∃", "\u{feff}", "\u{202e}", "𝔸",
    "const", "enum", "var", "on", "if", "else", "any", "all", "ready", "via", "before", "after",
    "repeat", "with", "of", "bool", "true", "false", "=", "+=", "-=", "==", "!=", "<=", ">=", "&&",
    "||", "/", "%", "..", "..=", "::", "65535", "65536", "9223372036854775807", " / 0", " - 9", "(_)",
    "any ", "all ", "all ready ", " before", "repeat 0.. { emp } * ", "repeat 0 ", "[false]", "[true]",
    " if false", " of ", "#[ignore]", "#[timeout(1)]", "#[memory(0)]", "#[timeout(1e99)]",
    "@s0 || ", "@{}", "may ", "fair ", "forever ", "starvation of ", " until ", "count(", "sum(", "min(", "max(",
    " if count(C0) > 1", " = std::Channel<2>;", "<N>", "std::", "#[work(1)]", "#[allow(unused)]",
    "#[deny(warnings)]", "#[ignore = \"\"]", "include \"a\";",
];

/// Most `*` join atoms, so none is changed.
const OPERATORS: &[&str] = &["||", "&&", "==", "!=", "<", "<=", ">", ">=", "+", "-", "/", "%"];

/// A mutant of some text of the pool, whose first `seeds` are no mutants.
pub fn mutant(pool: &[String], seeds: usize, random: &mut Rng) -> Vec<u8> {
    let among = if random.below(4) == 0 { &pool[..seeds] } else { pool };
    let (mut text, donor) = (random.pick(among), random.pick(pool));
    for _ in 0..=random.below(2) {
        text = match random.below(10) {
            0 | 3 => splice(split(&text, "\n"), &split(&donor, "\n"), random).concat(),
            1 => splice(words(&text), WORDS, random).concat(),
            2 => splice(split(&text, "*,"), &split(&text, "*,"), random).concat(),
            4 => splice(split(&text, ";}"), &split(&text, ";}"), random).concat(),
            5 => change_operator(&text, random),
            _ => rename(words(&text), random).concat(),
        };
    }
    let mut bytes = match random.below(32) {
        0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => text.into_bytes(),
    };
    while random.below(12) == 0 {
        bytes = splice(bytes, &Vec::from_iter(0..=255), random);
    }
    bytes
}

/// Deletes, inserts, replaces, repeats or cuts off some pieces.
fn splice<T: Copy>(mut pieces: Vec<T>, spare: &[T], random: &mut Rng) -> Vec<T> {
    let start = random.below(pieces.len() + 1);
    let end = pieces.len().min(start + 1 + random.below(2));
    let (range, new) = match random.below(32) {
        0 => (start..pieces.len(), Vec::new()),
        1 => (start..start, pieces[start..end].repeat(random.below(300))),
        2..10 => (start..end, Vec::new()),
        _ if spare.is_empty() => return pieces,
        10..18 => (start..end, vec![random.pick(spare)]),
        _ => (start..start, vec![random.pick(spare)]),
    };
    pieces.splice(range, new);
    pieces
}

/// Puts a word in the place of a nearby one of its kind, which keeps the grammar.
fn rename<'a>(mut words: Vec<&'a str>, random: &mut Rng) -> Vec<&'a str> {
    let kind = |word: &str| {
        word.chars().next().map(|c| (c.is_uppercase(), c.is_lowercase(), c.is_numeric()))
    };
    let names =
        Vec::from_iter((0..words.len()).filter(|&at| words[at].starts_with(char::is_alphanumeric)));
    if names.is_empty() {
        return words;
    }
    let at = random.below(names.len());
    let near = &names[at.saturating_sub(20)..names.len().min(at + 20)];
    let alike = near.iter().map(|&other| words[other]).chain(["0", "2", "40", "999"]);
    let alike = Vec::from_iter(alike.filter(|&other| kind(other) == kind(words[names[at]])));
    words[names[at]] = random.pick(&alike);
    words
}

/// Puts another operator in the place of one, which keeps the grammar and may break the types.
fn change_operator(text: &str, random: &mut Rng) -> String {
    let mut words: Vec<&str> = text.split(' ').collect();
    if let Some(at) = random.any((0..words.len()).filter(|&at| OPERATORS.contains(&words[at]))) {
        words[at] = random.pick(&[OPERATORS, &["*"]].concat());
    }
    words.join(" ")
}

fn split<'a>(text: &'a str, ends: &str) -> Vec<&'a str> {
    text.split_inclusive(|c| ends.contains(c)).collect()
}

/// Splits text into names, numbers and single other characters.
fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = text.chars().next() {
        let end = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
        let (word, rest) = text.split_at(end.max(first.len_utf8()));
        words.push(word);
        text = rest;
    }
    words
}
