//! Why fairness does not help those who stay on a loop, or in a rest.

use std::collections::{BTreeMap, BTreeSet};

use cl_core::instance::{Instance, LocalMarking, Semantics, SingleMove, Step};
use cl_core::system::{LabelId, LocalId, LocalMove, LocalSet};
use cl_core::wording::{abridge, grouped};

use super::findings::{Finding, rows};
use super::waiting::Waiting;
use crate::report::Counterexample;

/// Moves that are explained for one component, and steps or optional moves in one list.
const SHOWN: usize = 6;

/// A move as it is written, in some interaction. Those that differ only in their values are one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    component: usize,
    interaction: Option<usize>,
    written: String,
}

/// A move that somebody who stays could take on the loop, and does not.
struct MissedMove {
    offer: SingleMove,
    /// The number of the first step of the loop before which a due step offers it, if any does.
    due_before: Option<usize>,
    /// A partner's move in that step which is marked: with `fair` if the step is due, and else with
    /// `may`.
    marked: Option<SingleMove>,
}

struct Lasso<'a> {
    instance: &'a Instance,
    semantics: Semantics<'a>,
    /// The loop, the number of its first step, and the marking before that step.
    steps: &'a [Step],
    number: usize,
    first: LocalMarking,
}

/// Why the loop or the rest is fair to those who stay. `leaves` says whether a component in a local
/// state is out of the pattern, or has stopped starving.
pub(super) fn explain(
    bug: &Counterexample,
    leaves: impl Fn(usize, LocalId) -> bool,
) -> Vec<Finding> {
    let (instance, from) = (bug.instance(), bug.loop_from().unwrap_or(bug.steps().len()));
    let (semantics, steps) = (Semantics::new(instance), &bug.local_steps()[from..]);
    let lasso = Lasso { instance, semantics, steps, number: from + 1, first: bug.local_end() };
    let (stayers, everybody) = (bug.stayers(), vec![true; instance.size()]);
    let missed_moves = lasso.missed_moves(&stayers);
    let waiting = Waiting::new(&lasso.semantics, &lasso.first, Some(&everybody));
    let rows = rows(instance, &lasso.first, &stayers, |c| {
        let mut own: Vec<&MissedMove> =
            missed_moves.iter().filter(|each| each.offer.component == c).collect();
        if own.iter().any(|missed| leaves(c, missed.offer.taken.to)) {
            own.retain(|missed| leaves(c, missed.offer.taken.to));
        }
        let scheduled = lasso.scheduled(c);
        let note = |missed: &&MissedMove| lasso.note(missed, scheduled.is_some());
        let mut notes = abridge(&own, SHOWN, note, |n| format!("... {n} more ..."));
        notes.dedup();
        if own.iter().all(|missed| missed.due_before.is_none()) {
            let offered = missed_moves.iter().filter(|each| each.offer.component == c);
            let offered = Vec::from_iter(offered.filter_map(|each| each.offer.interaction));
            match lasso.goes_round(c, &missed_moves) {
                Some(note) => notes.push(note),
                None if notes.is_empty() => notes = waiting.notes(c),
                None => notes.extend(waiting.notes_besides(c, &offered)),
            }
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
    fn missed_moves(&self, stayers: &[usize]) -> Vec<MissedMove> {
        let exact = |m: &SingleMove| (m.component, m.interaction, m.label, m.taken);
        let singles = self.steps.iter().flat_map(|step| self.semantics.single_moves(step));
        let taken: BTreeSet<_> = singles.map(|single| exact(&single)).collect();
        let (mut missed_moves, mut marking) =
            (BTreeMap::<Key, MissedMove>::new(), self.first.clone());
        for at in 0..self.steps.len().max(1) {
            for only_due in [false, true] {
                let (mut missed, mut marked) = (Vec::new(), BTreeMap::new());
                self.semantics.for_each_offer(&marking, only_due, |offer| {
                    let is_marked = match only_due {
                        true => self.semantics.fair_duties(&offer).next().is_some(),
                        false => self.semantics.is_optional(&offer),
                    };
                    if !stayers.contains(&offer.component) {
                        if is_marked {
                            marked.insert((offer.interaction, offer.owner), offer);
                        }
                    } else if offer.taken.from != offer.taken.to && !taken.contains(&exact(&offer))
                    {
                        missed.push(offer);
                    }
                });
                for offer in missed {
                    let marked = marked.get(&(offer.interaction, offer.owner)).copied();
                    let new = || MissedMove { offer, due_before: None, marked };
                    let SingleMove { component, interaction, label, taken, .. } = offer;
                    let key = Key {
                        component,
                        interaction,
                        written: self.move_text(component, label, taken),
                    };
                    let known = missed_moves.entry(key).or_insert_with(new);
                    if only_due && known.due_before.is_none() {
                        *known = MissedMove { due_before: Some(self.number + at), ..new() };
                    }
                }
            }
            self.steps.get(at).into_iter().for_each(|step| step.apply(&mut marking));
        }
        missed_moves.into_values().collect()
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

    /// If the loop changes the component, a note on its moves that the loop never offers.
    fn goes_round(&self, component: usize, missed_moves: &[MissedMove]) -> Option<String> {
        let shifts = self.steps.iter().flat_map(|step| &step.shifts);
        let visited: LocalSet = shifts.filter(|s| s.component == component).map(|s| s.to).collect();
        if visited.len() < 2 {
            return None;
        }
        let offered =
            missed_moves.iter().map(|missed| missed.offer).filter(|o| o.component == component);
        let taken = self.steps.iter().flat_map(|step| self.semantics.single_moves(step));
        let seen: BTreeSet<String> = (offered.chain(taken.filter(|m| m.component == component)))
            .map(|single| self.move_text(component, single.label, single.taken))
            .collect();
        let behaviour = &self.instance.type_of(component).behaviour;
        let mut never = BTreeSet::new();
        for label in (0..behaviour.labels().len()).map(LabelId::new) {
            let is_way_out = |m: &&LocalMove| visited.contains(m.from) && !visited.contains(m.to);
            let ways_out = behaviour.moves(label).iter().filter(is_way_out);
            never.extend(ways_out.map(|&m| self.move_text(component, label, m)));
        }
        let never = Vec::from_iter(never.difference(&seen));
        Some(match abridge(&never, SHOWN, |text| text.to_string(), |_| "...".to_owned()) {
            none if none.is_empty() => "goes round, and fairness owes it no way out".to_owned(),
            all => {
                format!("goes round, and nothing on the loop makes it take {}", all.join(" or "))
            }
        })
    }

    /// Why fairness does not make the component take this move.
    fn note(&self, missed: &MissedMove, is_scheduled: bool) -> String {
        let (instance, offer) = (self.instance, &missed.offer);
        let written = self.move_text(offer.component, offer.label, offer.taken);
        let step = offer.interaction.map_or(written.clone(), |at| instance.interaction_name(at));
        let partners = missed.marked.map(|SingleMove { component, label, taken, .. }| {
            let written = self.move_text(component, label, taken);
            format!("the move {written} of {}", instance.component_name(component))
        });
        let Some(number) = missed.due_before else {
            let whose = match self.semantics.is_optional(offer) {
                true if offer.interaction.is_none() => "that".to_owned(),
                true => format!("its move {written}"),
                false => partners.unwrap_or("a partner's move".to_owned()),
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
        } else if offer.interaction.is_none() {
            "not all the time, so it need never be scheduled at the right moment".to_owned()
        } else {
            "not all the time, so although it owns the step, nothing makes it the one that gets it"
                .to_owned()
        };
        let ty = &instance.type_of(offer.component).name;
        let instead = partners.map_or(String::new(), |fair| {
            format!(", since any partner satisfies `fair` on {fair}")
        });
        format!(
            "{can}, but {why}: `fair` would have to be on the move {written} of {ty}{instead}. \
             Write that only if the real system serves in turn"
        )
    }

    /// A line on the `may` moves that could end a rest, if there are any.
    fn optional_moves(&self) -> Option<String> {
        let mut moves = BTreeSet::new();
        self.semantics.for_each_offer(&self.first, false, |offer| {
            if self.semantics.is_optional(&offer) {
                moves.insert((
                    offer.component,
                    self.move_text(offer.component, offer.label, offer.taken),
                ));
            }
        });
        let ty = |c: usize| self.instance.components()[c].ty;
        let groups = grouped(moves.into_iter().map(|(c, written)| ((ty(c), written), c)));
        let text = |((_, written), who): &((_, String), Vec<usize>)| {
            format!("{written} by {}", self.instance.component_names(who))
        };
        let list = abridge(&groups, SHOWN, text, |_| "...".to_owned()).join("; ");
        (!groups.is_empty())
            .then(|| format!("only `may` moves are left, which nobody promises: {list}"))
    }

    /// `waiting -get-> working`, or `on get`.
    fn move_text(
        &self,
        component: usize,
        label: LabelId,
        LocalMove { from, to }: LocalMove,
    ) -> String {
        let (system, ty) = (self.instance.system(), self.instance.components()[component].ty);
        let port = system[ty].behaviour.labels()[label.index()].port;
        let port = port.map(|port| system[ty].ports[port.index()].as_str());
        match (system.local_state(ty, from).zip(system.local_state(ty, to)), port) {
            (Some((from, to)), Some(port)) => format!("`{from} -{port}-> {to}`"),
            (Some((from, to)), None) => format!("`{from} -> {to}`"),
            (None, port) => format!("`on {}`", port.unwrap_or("_")),
        }
    }
}
