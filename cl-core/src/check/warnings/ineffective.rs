//! Warnings for words that do not do what they seem to: a `via` that never holds, an index that is
//! a constant, and a `may` or `fair` that promises nothing or too much.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Warnings;
use crate::check::items::Items;
use crate::check::names::Names;
use crate::syntax::ast;
use crate::system::symbolic::{self, Fairness, Move, Property};
use crate::system::{ComponentTypeId, Lint, PortId, Scope, StateSet};

pub(super) fn warn(items: &Items, names: &Names, spec: &symbolic::Spec, warnings: &mut Warnings) {
    impossible_via(items, spec, warnings);
    constant_indices(items, names, warnings);
    let uses = port_uses(spec);
    let is_liveness = |check: &symbolic::Check| {
        matches!(check.property, Property::Forever(_) | Property::Starvation { .. })
    };
    let has_liveness = spec.checks.iter().any(is_liveness);
    for (component, ty) in items.components.iter().zip((0..).map(ComponentTypeId::new)) {
        let use_of =
            |each: &Move| each.port.map_or(Some(Use::Owner), |port| uses.get(&(ty, port)).copied());
        ignored_fairness(component, &spec[ty].moves, use_of, warnings);
        if has_liveness {
            optional_failures(component, spec, ty, use_of, warnings);
        }
    }
}

fn impossible_via(items: &Items, spec: &symbolic::Spec, warnings: &mut Warnings) {
    for (interaction, ty) in items.interactions.iter().zip(&spec.interactions) {
        for (written_part, part) in interaction.parts.iter().zip(&ty.parts) {
            let (Scope::Via(link), Some((_, span))) = (part.scope, &written_part.scope) else {
                continue;
            };
            let named = |wanted| spec[link].ports.iter().filter(|&&(ty, _)| ty == wanted).count();
            let first = ty.parts[0].ty;
            let (link, one, other) = (&spec[link].name, &spec[first].name, &spec[part.ty].name);
            let both = match first == part.ty {
                true if named(first) < 2 => format!("two of `{one}`"),
                false if named(first) == 0 || named(part.ty) == 0 => {
                    format!("both `{one}` and `{other}`")
                }
                _ => continue,
            };
            let effect = if part.role.is_single() { "never fires" } else { "reaches nobody by it" };
            let message = format!(
                "`via {link}` never holds, so `{}` {effect}: no `{link}` atom names {both}",
                ty.name
            );
            warnings.add(Lint::ImpossibleVia, interaction.allowed, *span, message);
        }
    }
}

fn constant_indices(items: &Items, names: &Names, warnings: &mut Warnings) {
    for rule in items.rules.iter().filter(|rule| !rule.name.is_fresh()) {
        for index in &rule.indices {
            if let ast::Index::Offset(name, _) = index
                && names.data.constants.has(name)
                && name.text.chars().any(char::is_lowercase)
            {
                let message = format!(
                    "{name} is a constant, so this rule of {} applies at its value alone: for an \
                     index that matches anything, choose another name",
                    rule.name
                );
                warnings.add(Lint::ConstantIndex, rule.allowed, name.span, message);
            }
        }
    }
}

/// How interactions use a port. Of several uses the last in this order counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    /// It is taken under `all` or `ready`.
    Collective,
    /// It is taken singly, by a later participant.
    Single,
    /// It is taken by the first participant.
    Owner,
}

fn port_uses(spec: &symbolic::Spec) -> FxHashMap<(ComponentTypeId, PortId), Use> {
    let mut uses: FxHashMap<(ComponentTypeId, PortId), Use> = FxHashMap::default();
    for (at, part) in spec.interactions.iter().flat_map(|ty| ty.parts.iter().enumerate()) {
        let this = match at {
            0 => Use::Owner,
            _ if part.role.is_single() => Use::Single,
            _ => Use::Collective,
        };
        uses.entry((part.ty, part.port)).and_modify(|most| *most = this.max(*most)).or_insert(this);
    }
    uses
}

fn ignored_fairness(
    component: &ast::Component,
    moves: &[Move],
    use_of: impl Fn(&Move) -> Option<Use>,
    warnings: &mut Warnings,
) {
    for (written, each) in component.moves.iter().zip(moves) {
        let (word, effect) = match each.fairness {
            _ if use_of(each) != Some(Use::Collective) => continue,
            Fairness::Plain => continue,
            Fairness::May => {
                ("may", "to let a component miss it, add a move on the port that stays put")
            }
            Fairness::Fair => {
                ("fair", "put it on the move of a participant that takes part singly")
            }
        };
        let message = format!(
            "`{word}` means nothing on `{}` of {}, which is only taken under `all` or `ready`: {effect}",
            each.head, component.name
        );
        warnings.add(Lint::IgnoredFairness, component.allowed, written.span, message);
    }
}

/// A `may` move that changes nothing cannot hold off a due way out, though it looks like a failure
/// that could. Only the moves that the component owns are its own attempts.
///
/// If it takes such a move alone, while every way out needs a partner, that is a spurious wake-up
/// of one who waits, and no failure.
fn optional_failures(
    component: &ast::Component,
    spec: &symbolic::Spec,
    id: ComponentTypeId,
    use_of: impl Fn(&Move) -> Option<Use>,
    warnings: &mut Warnings,
) {
    let ty = &spec[id];
    let is_own = |each: &Move| use_of(each) == Some(Use::Owner);
    // The ports of the interactions that it owns: those without partners, and those with some.
    let (mut alone, mut partnered) = (FxHashSet::default(), FxHashSet::default());
    for owned in spec.interactions.iter().filter(|each| each.parts[0].ty == id) {
        let ports = if owned.parts.len() == 1 { &mut alone } else { &mut partnered };
        ports.insert(owned.parts[0].port);
    }
    let (mut left, mut left_alone) = (StateSet::default(), StateSet::default());
    for due in ty.moves.iter().filter(|each| each.fairness != Fairness::May && is_own(each)) {
        let sources = due.states.iter().filter(|(from, to)| from != to).map(|m| m.0).collect();
        left = left | sources;
        if due.port.is_none_or(|port| alone.contains(&port)) {
            left_alone = left_alone | sources;
        }
    }
    for (written, each) in component.moves.iter().zip(&ty.moves) {
        // A move in every state, `on p`, is no outcome of one call.
        let is_attempt = written.states.is_some() && each.updates.is_empty() && is_own(each);
        let has_partner = each.port.is_some_and(|port| partnered.contains(&port));
        let left = if has_partner { left } else { left_alone };
        let stays = each.states.iter().find(|&&(from, to)| from == to && left.contains(from));
        if let (Fairness::May, true, Some((state, _))) = (each.fairness, is_attempt, stays) {
            let message = format!(
                "`may {}` cannot keep {} in `{}`, since another move out of it is due, so success is \
                 forced: if a call must return and can fail, neither outcome is `may`",
                each.head,
                component.name,
                ty.states[state.index()]
            );
            warnings.add(Lint::OptionalFailure, component.allowed, written.span, message);
        }
    }
}
