//! Phrases for roles, local states and steps, and what an unknown verdict says with them.

use cl_core::lower::Steps;
use cl_core::system::{ComponentTypeId, LocalId, LocalSet};

use super::certificate::{Bounds, Claim, Role};
use super::graph::{Graph, MoveId};
use super::limit::Limit;
use crate::tuning::liveness::LISTED;

/// How the user would speak of the things in a [`Graph`].
pub(super) trait Names {
    /// The pattern that must not hold for ever, or who must not starve.
    fn supposition(&self) -> String;

    fn type_name(&self, ty: ComponentTypeId) -> &str;

    /// A filter that, among the local states `within`, has just these.
    fn filter(&self, ty: ComponentTypeId, locals: &LocalSet, within: &LocalSet) -> String;

    /// The declared state of a local state, if the type declares any.
    fn state(&self, ty: ComponentTypeId, local: LocalId) -> Option<&str>;

    /// The name of an interaction, or `None` for internal steps.
    fn interaction(&self, graph: &Graph, transition: usize) -> Option<&str>;

    fn fair_move(&self, ty: ComponentTypeId, fair: usize) -> String;

    fn variable(&self, ty: ComponentTypeId, field: usize) -> &str;
}

pub(super) const TOO_MANY_BINDINGS: &str =
    "The pattern's variables can coincide in too many ways. Give each a component atom.";

/// Who could stay where, taking which steps, for all that the rules have shown.
pub(super) fn what_is_left(limit: &Limit, names: &dyn Names) -> String {
    let mut lines =
        vec!["No argument was found against a fair run on which, from some point on:".to_owned()];
    for role in limit.pinned().chain(0..limit.pinned().start) {
        let Bounds { ty, locals, .. } = &limit.roles[role];
        if !locals.is_empty() {
            let place = place(names, *ty, locals, &limit.graph[*ty].locals);
            let place = if place.is_empty() {
                " may be in any state".to_owned()
            } else {
                format!(" stays{place}")
            };
            lines.push(format!("  {}{place}", who_is(limit, role, names)));
        }
    }
    lines.push(match going(limit, names) {
        going if going.is_empty() => "  no step is taken".to_owned(),
        going => format!("  {} may be taken again and again", listed(going)),
    });
    lines.join("\n")
}

/// The claim at which the proof of an argument has stopped.
pub(super) fn unproved(claim: &Claim, graph: &Graph, names: &dyn Names) -> String {
    let opening = "An argument holds on small instances, but this is not proved unreachable:";
    let mut lines = vec![opening.to_owned()];
    for (at, bounds) in claim.members.iter().chain(&claim.rest).enumerate() {
        let Bounds { ty, locals, disabled } = bounds;
        let (name, is_member) = (names.type_name(*ty), at < claim.members.len());
        let is_further = claim.members.iter().take(at).any(|member| member.ty == *ty);
        let other = if is_further { "other " } else { "" };
        let mut line = match place(names, *ty, locals, &graph[*ty].locals) {
            place if is_member && is_further => format!("  another {name}{place}"),
            place if is_member => format!("  {}{place}", one(name)),
            place if place.is_empty() && disabled.is_empty() => continue,
            _ if locals.is_empty() => format!("  no {other}{name}"),
            place => format!("  every {other}{name}{place}"),
        };
        for (steps, within) in disabled {
            line += &match *steps {
                Steps::DueTaking(fair) => {
                    format!(", unable to take `{}`", names.fair_move(*ty, fair))
                }
                _ => ", with no due step enabled".to_owned(),
            };
            let place = place(names, *ty, within, locals);
            if !place.is_empty() {
                line += &format!(" while{place}");
            }
        }
        lines.push(line);
    }
    lines.join("\n")
}

/// A component of the role: `the Lock`, `Thread 2`, `a Thread` or `another Thread`.
pub(super) fn who_is(limit: &Limit, role: Role, names: &dyn Names) -> String {
    let ty = limit.roles[role].ty;
    let alike: Vec<Role> = limit.pinned().filter(|&other| limit.roles[other].ty == ty).collect();
    let name = names.type_name(ty);
    match alike.iter().position(|&other| other == role) {
        None if alike.is_empty() => one(name),
        None => format!("another {name}"),
        Some(0) if alike.len() == 1 => format!("the {name}"),
        Some(at) => format!("{name} {}", at + 1),
    }
}

/// Where a component is, to follow its name. It is empty if the local states are all that there are
/// `within`.
pub(super) fn place(
    names: &dyn Names,
    ty: ComponentTypeId,
    locals: &LocalSet,
    within: &LocalSet,
) -> String {
    let filter = names.filter(ty, locals, within);
    match filter.strip_prefix(names.type_name(ty)).unwrap_or(&filter) {
        "" => String::new(),
        place => format!(" in `{place}`"),
    }
}

/// The names of the steps that are left.
pub(super) fn going(limit: &Limit, names: &dyn Names) -> Vec<String> {
    let steps = limit.steps.iter().map(|step| (step.transition, &step.slots[0].moves[..]));
    activities(limit.graph, steps, names)
}

/// The name of each transition, or for internal steps of each of its owner's moves, none twice.
pub(super) fn activities<'a>(
    graph: &Graph,
    steps: impl Iterator<Item = (usize, &'a [MoveId])>,
    names: &dyn Names,
) -> Vec<String> {
    let mut all = cl_core::interner::Interner::<String>::default();
    for (transition, moves) in steps.filter(|(_, moves)| !moves.is_empty()) {
        let ty = graph.transitions[transition].singles[0].ty;
        if let Some(name) = names.interaction(graph, transition) {
            all.intern(format!("`{name}`"));
            continue;
        }
        let mut ends: Vec<_> = graph[ty]
            .moves(moves)
            .map(|m| names.state(ty, m.from).zip(names.state(ty, m.to)))
            .collect();
        ends.dedup();
        for ends in ends {
            all.intern(match ends {
                Some((from, to)) => format!("{}'s `{from} -> {to}`", names.type_name(ty)),
                None => format!("{}'s `on _`", names.type_name(ty)),
            });
        }
    }
    all.values().to_vec()
}

/// `a, b and c`. Of a long list, the last ones are only counted.
pub(super) fn listed(mut names: Vec<String>) -> String {
    if names.len() > LISTED {
        let others = names.split_off(LISTED - 1).len();
        names.push(format!("{others} more"));
    }
    match names.pop() {
        Some(last) if !names.is_empty() => format!("{} and {last}", names.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// The name after `a` or `an`. A `U` sounds like "you" in `User` and `UDP`, and not in `Up` or
/// `Uploader`.
fn one(name: &str) -> String {
    let is_vowel = |letter: &u8| b"aeiou".contains(&letter.to_ascii_lowercase());
    let takes_an = match name.as_bytes() {
        [b'U' | b'u', second, rest @ ..] => {
            second.is_ascii_lowercase() && !rest.first().is_some_and(is_vowel)
        }
        [b'U' | b'u'] => false,
        letters => letters.first().is_some_and(is_vowel),
    };
    format!("{} {name}", if takes_an { "an" } else { "a" })
}

#[test]
fn the_article_follows_the_sound() {
    for phrase in ["a Lock", "an Owner", "an Up", "an Uploader", "a User", "a Unit", "a UDP"] {
        assert_eq!(one(phrase.split_once(' ').unwrap().1), phrase);
    }
}
