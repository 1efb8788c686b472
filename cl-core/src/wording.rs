//! Counts and lists as reports write them: short, however large the instance.

/// Entries in one list, past which its middle is left out.
pub const MOST: usize = 18;

/// `1 step`, `2 steps`, `2 indices`.
pub fn count(n: impl TryInto<u64>, noun: &str) -> String {
    match n.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        n if noun == "index" => format!("{n} indices"),
        n => format!("{n} {noun}s"),
    }
}

/// All the items shown, or of more than `most`, the first and last few around `gap(omitted)`.
pub fn abridge<T, U>(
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
pub fn separated(mut items: Vec<String>, separator: &str) -> Vec<String> {
    items.iter_mut().rev().skip(1).for_each(|item| item.push_str(separator));
    items
}

/// The items by key, in the order in which the keys first occur.
pub fn grouped<K: Clone + Eq + std::hash::Hash, T>(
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

/// Ascending positions, with each run of four or more as a range.
pub fn positions(components: &[usize]) -> Vec<String> {
    let runs = components.chunk_by(|a, b| a + 1 == *b);
    let runs: Vec<&[usize]> =
        runs.flat_map(|run| run.chunks(if run.len() < 4 { 1 } else { run.len() })).collect();
    let show = |run: &&[usize]| match run {
        [first, .., last] => format!("#{first} to #{last}"),
        _ => format!("#{}", run[0]),
    };
    let mut items = separated(abridge(&runs, MOST, show, |_| "...".to_owned()), ",");
    if runs.len() > MOST {
        items.push(format!("({} in all)", components.len()));
    }
    items
}
