//! A diagnosis as headings and rows, which the text and the page each lay out.

use cl_core::instance::Instance;
use cl_core::system::LocalId;
use cl_core::wording::{abridge, grouped};

/// With at most this many components, all their notes are written and compared.
const COMPARED: usize = 64;
/// Rows past which only the first few components of each type and local state are explained.
const ROWS: usize = 12;
const ALIKE: usize = 2;
/// Kinds of components, by type and local state, past which some are left out.
const KINDS: usize = 24;

/// Why a marking is bad.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The cause comes first. There is at least one.
    pub findings: Vec<Finding>,
    /// Every component that is to blame, whether or not a row names it.
    pub culprits: Vec<usize>,
}

/// Something that is true of a marking.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// A line of its own.
    pub heading: String,
    /// The details, if there are any.
    pub rows: Vec<Row>,
}

/// Some components in one local state, and what is said of each.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// Who they are.
    pub subject: String,
    /// Clauses without their subject.
    pub notes: Vec<String>,
}

/// Rows for these components. Those with the same type, local state and notes share a row. If there are
/// many, `notes` is asked only about a few of each kind.
pub(super) fn rows(
    instance: &Instance,
    marking: &[LocalId],
    components: &[usize],
    notes: impl Fn(usize) -> Vec<String>,
) -> Vec<Row> {
    let kind = |c: usize| (instance.components()[c].ty, marking[c]);
    let merged = |components: &[usize]| -> Vec<Row> {
        let groups =
            grouped(components.iter().zip(0..).map(|(&c, rank)| ((kind(c), notes(c)), rank)));
        // Two who wait for several things each read better apart, in the order of the waiting.
        let mut rows: Vec<(usize, Row)> = Vec::new();
        for (((_, local), notes), alike) in groups {
            let together = if notes.len() > 1 && alike.len() == 2 { 1 } else { alike.len() };
            for ranks in alike.chunks(together) {
                let mut named: Vec<usize> = ranks.iter().map(|&rank| components[rank]).collect();
                named.sort_unstable();
                let each = |note: &String| match together == 1 || note.starts_with("...") {
                    true => note.clone(),
                    false => format!("each {note}"),
                };
                let notes = notes.iter().map(each).collect();
                rows.push((ranks[0], Row { subject: instance.local_name(&named, local), notes }));
            }
        }
        rows.sort_by_key(|&(rank, _)| rank);
        rows.into_iter().map(|(_, row)| row).collect()
    };
    let all = (components.len() <= COMPARED).then(|| merged(components));
    if let Some(all) = all.filter(|all| all.len() <= ROWS) {
        return all;
    }
    let plain = |subject: String| Row { subject, notes: Vec::new() };
    let some_of = |((ty, local), alike): &(_, Vec<usize>)| {
        let shown = if alike.len() > ALIKE + 1 { ALIKE } else { alike.len() };
        let (system, more) = (instance.system(), alike.len() - shown);
        let (name, suffix) = (&instance.type_of(alike[0]).name, system.local_suffix(*ty, *local));
        let rest = (more > 0).then(|| plain(format!("... and {more} more of {name}{suffix}")));
        merged(&alike[..shown]).into_iter().chain(rest).collect::<Vec<Row>>()
    };
    let kinds = grouped(components.iter().map(|&c| (kind(c), c)));
    abridge(&kinds, KINDS, some_of, |n| vec![plain(format!("... {n} more kinds ..."))]).concat()
}

/// `Fork#1, #2 (free); Timer#0 (tick)`.
pub(super) fn listed(instance: &Instance, marking: &[LocalId], components: &[usize]) -> String {
    let kinds = grouped(components.iter().map(|&c| ((instance.components()[c].ty, marking[c]), c)));
    let name =
        |((_, local), alike): &((_, LocalId), Vec<usize>)| instance.local_name(alike, *local);
    abridge(&kinds, KINDS / 2, name, |_| "...".to_owned()).join("; ")
}
