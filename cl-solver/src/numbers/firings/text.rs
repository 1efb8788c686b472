//! What counting firings has found, in words for the design's author.

use cl_core::wording::count;

use super::goal::Goal;
use super::limit::Limit;
use super::reachability::Refutation;
use super::schedule::Run;
use super::translation::Layout;
use super::unrolling::{Justification, Unrolling, When};
use crate::numbers::abstraction::Abstraction;

/// A longer list of names is cut short.
const MOST_NAMES: usize = 8;

/// One line for each kind of fact that the refutation rests on.
pub(super) fn argument(
    abstraction: &Abstraction,
    unrolling: &Unrolling,
    goal: &Goal,
    refutation: &Refutation,
) -> Vec<String> {
    let moves = &unrolling.system.moves;
    let (mut guarded, mut first, mut last) = (Vec::new(), Vec::new(), Vec::new());
    for &justification in &refutation.justifications {
        let (list, condition) = match justification {
            Justification::Counting | Justification::Moment(When::End) => continue,
            Justification::Guard(condition) => (&mut guarded, condition),
            Justification::Moment(When::BeforeFirst(condition)) => (&mut first, condition),
            Justification::Moment(When::AfterLast(condition)) => (&mut last, condition),
        };
        list.extend(unrolling.conditions[condition].users.iter().map(|&at| &moves[at].name));
    }
    let counted = moves.iter().filter(|each| !each.effect.is_empty()).map(|each| &each.name);
    let mut lines = goal.limit.as_ref().map_or(Vec::new(), |limit| of_limit(abstraction, limit));
    lines.extend(listed(counted).map(|names| {
        format!("every count and counter follows from how often these steps were taken: {names}")
    }));
    lines.extend(listed(guarded).map(|names| {
        format!("a step that was taken had its guard true, which can turn only one way: {names}")
    }));
    lines.extend(listed(first).map(|names| {
        format!("counted up to its first time, the steps before it made its guard true: {names}")
    }));
    lines.extend(listed(last).map(|names| {
        format!("counted up to its last time, the steps before it left its guard true: {names}")
    }));
    let what = if goal.limit.is_some() { "bad marking to stay in" } else { "bad marking" };
    lines.push(format!("no such numbers give a {what}"));
    lines
}

/// What to say of a run that no replay has confirmed.
pub(super) fn suspicion(abstraction: &Abstraction, run: &Run) -> String {
    let Abstraction { spec, check, .. } = abstraction;
    let values = check.ranges.iter().zip(&run.constants);
    let values = values.map(|(range, n)| format!("{} = {n}", spec.constants[range.constant].name));
    let with = values.collect::<Vec<_>>().join(", ");
    let with = if with.is_empty() { with } else { format!(" with {with}") };
    let steps = count(run.length(), "step");
    format!(
        "counting firings finds a run of {steps}{with} that may be a bug, but no replay confirmed it"
    )
}

fn of_limit(abstraction: &Abstraction, limit: &Limit) -> Vec<String> {
    let (layout, mut caps) = (Layout::new(abstraction), Vec::new());
    for ty in abstraction.type_ids() {
        for (at, number) in abstraction[ty].numbers.iter().enumerate() {
            if limit.caps.contains(&layout.number(ty, at)) {
                let component = &abstraction.spec[ty];
                caps.push(format!("{}.{}", component.name, component.fields[number.field].name));
            }
        }
    }
    let caps = listed(&caps).map(|names| {
        format!(
            "this rests on a counter that only grows, and stops at the end of its range: {names}"
        )
    });
    let settling = if limit.has_cycles {
        "a fair run ends up taking only steps that lie on a cycle, and leaves nobody off the cycles \
         with a due step"
    } else {
        "no step that changes anything lies on a cycle, so a fair run comes to rest in one marking"
    };
    caps.into_iter().chain([settling.to_owned()]).collect()
}

/// The distinct names, if there are any.
fn listed<'a>(all: impl IntoIterator<Item = &'a String>) -> Option<String> {
    let mut names: Vec<String> = all.into_iter().map(|name| format!("`{name}`")).collect();
    names.sort_unstable();
    names.dedup();
    if names.len() > MOST_NAMES {
        let others = names.len() - (MOST_NAMES - 1);
        names.splice(MOST_NAMES - 1.., [format!("{others} others")]);
    }
    let last = names.pop()?;
    Some(if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) })
}
