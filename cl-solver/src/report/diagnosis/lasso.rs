//! Why fairness does not help those who stay on a loop, or in a rest.

use std::collections::{BTreeMap, BTreeSet};

use cl_core::instance::{Instance, LocalMarking, Semantics, SingleMove, Step};
use cl_core::system::{LocalId, LocalMove};
use cl_core::wording::{abridge, grouped};

use super::findings::{Finding, rows};
use super::waiting::Waiting;
use crate::report::Counterexample;

/// Moves that are explained for one component, and steps or optional moves in one list.
const SHOWN: usize = 6;

/// A move as it is written, in some interaction. Those that differ only in their values are one.
type Key = (usize, Option<usize>, String);

/// A move that somebody who stays could take on the loop, and does not.
struct Chance {
    offer: SingleMove,
    /// The first marking of the loop that has it in a due step, as the number of the next step.
    due_before: Option<usize>,
    /// A partner in it whose own move is `fair`.
    fair_partner: Option<usize>,
}

struct Lasso<'a> {
    instance: &'a Instance,
    semantics: Semantics<'a>,
    /// The loop, the number of its first step, and the marking before that step.
    steps: &'a [Step],
    number: usize,
    first: LocalMarking,
}

/// What is said after who stays. `leaves` says whether a component is out of the pattern, or is
/// served, in a local state.
pub(super) fn explain(
    bug: &Counterexample,
    leaves: impl Fn(usize, LocalId) -> bool,
) -> Vec<Finding> {
    let (instance, from) = (bug.instance(), bug.loop_from().unwrap_or(bug.steps().len()));
    let (semantics, steps) = (Semantics::new(instance), &bug.local_steps()[from..]);
    let lasso = Lasso { instance, semantics, steps, number: from + 1, first: bug.local_end() };
    let (stayers, everybody) = (bug.stayers(), vec![true; instance.size()]);
    let chances = lasso.chances(&stayers);
    let waiting = Waiting::new(&lasso.semantics, &lasso.first, Some(&everybody));
    let rows = rows(instance, &lasso.first, &stayers, |c| {
        let mut own: Vec<&Chance> =
            chances.iter().filter(|each| each.offer.component == c).collect();
        if own.iter().any(|chance| leaves(c, chance.offer.taken.to)) {
            own.retain(|chance| leaves(c, chance.offer.taken.to));
        }
        let scheduled = lasso.scheduled(c);
        let note = |chance: &&Chance| lasso.note(chance, scheduled.is_some());
        let mut notes = abridge(&own, SHOWN, note, |n| format!("... {n} more ..."));
        notes.dedup();
        let mut shifts = steps.iter().flat_map(|step| &step.shifts);
        match shifts.any(|shift| shift.component == c && shift.from != shift.to) {
            _ if !notes.is_empty() => {}
            true => notes.push("goes round, and never gets the chance of another move".to_owned()),
            false => notes = waiting.notes(c),
        }
        scheduled.into_iter().chain(notes).collect()
    });
    let claim = match steps.is_empty() {
        true => "no due step is enabled, so the run may rest here for ever",
        false => "the loop is fair, since whoever can always go on does",
    };
    let heading = format!("{claim}{}", if rows.is_empty() { "" } else { ":" });
    let optional = steps.is_empty().then(|| lasso.optional_moves()).flatten();
    let optional = optional.map(|heading| Finding { heading, rows: Vec::new() });
    [Finding { heading, rows }].into_iter().chain(optional).collect()
}

impl Lasso<'_> {
    /// The moves that would change one of these components, and that the loop offers but never takes.
    fn chances(&self, stayers: &[usize]) -> Vec<Chance> {
        let exact = |m: &SingleMove| (m.component, m.interaction, m.label, m.taken);
        let singles = self.steps.iter().flat_map(|step| self.semantics.single_moves(step));
        let taken: BTreeSet<_> = singles.map(|single| exact(&single)).collect();
        let (mut chances, mut marking) = (BTreeMap::<Key, Chance>::new(), self.first.clone());
        for at in 0..self.steps.len().max(1) {
            for only_due in [false, true] {
                let (mut missed, mut fair) = (Vec::new(), BTreeMap::new());
                self.semantics.for_each_offer(&marking, only_due, |offer| {
                    if !stayers.contains(&offer.component) {
                        if self.semantics.fair_duties(&offer).next().is_some() {
                            fair.insert((offer.interaction, offer.owner), offer.component);
                        }
                    } else if offer.taken.from != offer.taken.to && !taken.contains(&exact(&offer))
                    {
                        missed.push(offer);
                    }
                });
                for offer in missed {
                    let fair_partner = fair.get(&(offer.interaction, offer.owner)).copied();
                    let new = || Chance { offer, due_before: None, fair_partner };
                    let key = (offer.component, offer.interaction, self.move_text(&offer));
                    let known = chances.entry(key).or_insert_with(new);
                    if only_due && known.due_before.is_none() {
                        *known = Chance { due_before: Some(self.number + at), ..new() };
                    }
                }
            }
            self.steps.get(at).into_iter().for_each(|step| step.apply(&mut marking));
        }
        chances.into_values().collect()
    }

    /// A note on the due steps of the loop that the component owns, if there are any.
    fn scheduled(&self, component: usize) -> Option<String> {
        let is_own = |step: &Step| {
            let met = self.semantics.duties_met(step);
            met.iter().any(|duty| duty.component == component && duty.fair.is_none())
        };
        let own = (self.number..).zip(self.steps).filter(|(_, step)| is_own(step));
        let numbers: Vec<usize> = own.map(|(number, _)| number).collect();
        let list = abridge(&numbers, SHOWN, usize::to_string, |_| "...".to_owned()).join(", ");
        let noun = if numbers.len() == 1 { "step" } else { "steps" };
        (!numbers.is_empty()).then(|| format!("is scheduled, and spends that on {noun} {list}"))
    }

    fn note(&self, chance: &Chance, is_scheduled: bool) -> String {
        let (instance, offer) = (self.instance, &chance.offer);
        let written = format!("`{}`", self.move_text(offer));
        let step = offer.interaction.map_or(written.clone(), |at| instance.interaction_name(at));
        let Some(number) = chance.due_before else {
            let whose = match self.semantics.is_optional(offer) {
                true => format!("its move {written}"),
                false => "a partner's move".to_owned(),
            };
            return format!(
                "could take {step}, but {whose} is marked `may`, so nothing makes it happen"
            );
        };
        let can = format!("can take {step} again and again (before step {number})");
        if self.semantics.fair_duties(offer).next().is_some() {
            return format!(
                "{can}, but it takes its `fair` move {written} in another way, which suffices"
            );
        }
        let why = if offer.owner != offer.component {
            let owner = instance.component_name(offer.owner);
            format!("that step belongs to its first participant, {owner}, which need not choose it")
        } else if is_scheduled {
            "fairness asks only that it takes some step that it owns".to_owned()
        } else {
            "not all the time, so though it owns that step, nothing makes it the one that gets it"
                .to_owned()
        };
        let ty = &instance.type_of(offer.component).name;
        let instead = chance.fair_partner.map_or(String::new(), |partner| {
            format!(
                ", since that on the move of {} holds with any partner",
                instance.component_name(partner)
            )
        });
        format!("{can}, but {why}: `fair` would have to be on the move {written} of {ty}{instead}")
    }

    /// A line on the `may` moves that could end a rest, if there are any.
    fn optional_moves(&self) -> Option<String> {
        let mut moves = BTreeSet::new();
        self.semantics.for_each_offer(&self.first, false, |offer| {
            if self.semantics.is_optional(&offer) {
                moves.insert((offer.component, self.move_text(&offer)));
            }
        });
        let ty = |c: usize| self.instance.components()[c].ty;
        let groups = grouped(moves.into_iter().map(|(c, written)| ((ty(c), written), c)));
        let text = |((_, written), who): &((_, String), Vec<usize>)| {
            format!("`{written}` by {}", self.instance.component_names(who))
        };
        let list = abridge(&groups, SHOWN, text, |_| "...".to_owned()).join("; ");
        (!groups.is_empty())
            .then(|| format!("only `may` moves are left, which nobody promises: {list}"))
    }

    /// `waiting -get-> working`, or `on get`.
    fn move_text(&self, single: &SingleMove) -> String {
        let (system, ty) =
            (self.instance.system(), self.instance.components()[single.component].ty);
        let LocalMove { from, to } = single.taken;
        let port = system[ty].behaviour.labels()[single.label.index()].port;
        let port = port.map(|port| system[ty].ports[port.index()].as_str());
        match (system.local_state(ty, from).zip(system.local_state(ty, to)), port) {
            (Some((from, to)), Some(port)) => format!("{from} -{port}-> {to}"),
            (Some((from, to)), None) => format!("{from} -> {to}"),
            (None, port) => format!("on {}", port.unwrap_or("_")),
        }
    }
}
