//! The meaning of one instance, written to be read beside the language's definition. The fast
//! search has code of its own, and is checked against this.

use std::ops::ControlFlow;

use super::architecture::{Instance, all_distinct};
use super::choice::Choice;
use super::step::{LocalShift, Step};
use crate::system::{Filter, InteractionType, LabelId, LocalId, LocalMove, Part, Role, Scope};

/// The steps, deadlocks and frozen sets of an instance.
#[derive(Clone, Debug)]
pub struct Semantics<'a> {
    instance: &'a Instance,
    /// The components of each type.
    of_type: Vec<Vec<usize>>,
    /// The interactions that name each component.
    atoms: Vec<Vec<usize>>,
}

/// An interaction with its values and its first participant. Steps differ in who else takes part.
#[derive(Clone, Copy)]
pub(super) struct Attempt<'a> {
    pub interaction: usize,
    pub ty: &'a InteractionType,
    pub case: usize,
    pub first: usize,
}

impl<'a> Semantics<'a> {
    /// This takes time linear in the instance.
    pub fn new(instance: &'a Instance) -> Self {
        let mut of_type = vec![Vec::new(); instance.system().component_types().len()];
        for (index, component) in instance.components().iter().enumerate() {
            of_type[component.ty.index()].push(index);
        }
        let mut atoms = vec![Vec::new(); instance.size()];
        for (index, interaction) in instance.interactions().iter().enumerate() {
            interaction.components.iter().for_each(|&c| atoms[c].push(index));
        }
        Self { instance, of_type, atoms }
    }

    /// The instance.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// Whether a scope, seen from the first participant, holds the component. Types play no role.
    pub fn in_scope(&self, scope: Scope, first: usize, component: usize) -> bool {
        match scope {
            Scope::Everywhere => true,
            Scope::Before => component < first,
            Scope::After => component > first,
            Scope::Via(link) => {
                let fewer = std::cmp::min_by_key(first, component, |&c| self.atoms[c].len());
                let mut atoms = self.atoms[fewer].iter().map(|&i| &self.instance.interactions()[i]);
                atoms.any(|atom| {
                    atom.ty == link
                        && [first, component].iter().all(|c| atom.components.contains(c))
                })
            }
        }
    }

    /// The components that could take a part of an interaction: the one that the atom names, or
    /// those of the part's type in its scope. They may include the first participant.
    pub fn range(
        &self,
        interaction: usize,
        part: &Part,
        first: usize,
    ) -> impl Iterator<Item = usize> {
        let scope = part.scope;
        self.pool(interaction, part)
            .iter()
            .copied()
            .filter(move |&c| self.in_scope(scope, first, c))
    }

    /// The range of a part, before its scope narrows it.
    fn pool(&self, interaction: usize, part: &Part) -> &[usize] {
        match part.role {
            Role::Named(at) => &self.instance.interactions()[interaction].components[at..=at],
            _ => &self.of_type[part.ty.index()],
        }
    }

    /// Visits each step that the marking enables: those of each interaction, then the internal ones.
    pub fn for_each_step<B>(
        &self,
        marking: &[LocalId],
        mut visit: impl FnMut(&Step) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        for interaction in 0..self.instance.interactions().len() {
            self.for_each_step_of(interaction, marking, &mut visit)?;
        }
        for component in 0..marking.len() {
            for shift in self.shifts(marking, component, 0, LabelId::INTERNAL) {
                visit(&Step { interaction: None, case: 0, shifts: vec![shift] })?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Visits each step of one interaction that the marking enables.
    pub fn for_each_step_of<B>(
        &self,
        interaction: usize,
        marking: &[LocalId],
        mut visit: impl FnMut(&Step) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.attempts(interaction).try_for_each(|attempt| {
            let Some(mut choice) = self.choice(attempt, marking, &|_| true) else {
                return ControlFlow::Continue(());
            };
            choice.for_each(&mut Vec::new(), &mut |singles| {
                let options = self.options(attempt, singles, marking);
                let mut digits = vec![0; options.len()];
                loop {
                    let shifts = options.iter().zip(&digits).map(|(all, &i)| all[i]).collect();
                    visit(&Step { interaction: Some(interaction), case: attempt.case, shifts })?;
                    let later = (0..digits.len()).rfind(|&i| digits[i] + 1 < options[i].len());
                    let Some(i) = later else { return ControlFlow::Continue(()) };
                    digits[i] += 1;
                    digits[i + 1..].fill(0);
                }
            })
        })
    }

    /// One of those steps, without listing them. Each choice is `below(n)`, a number less than n.
    pub fn random_step_of(
        &self,
        interaction: usize,
        marking: &[LocalId],
        below: &mut impl FnMut(usize) -> usize,
    ) -> Option<Step> {
        let ty = &self.instance.system()[self.instance.interactions()[interaction].ty];
        let firsts = shuffled(self.pool(interaction, &ty.parts[0]).to_vec(), below);
        let cases = shuffled((0..ty.cases.len()).collect(), below);
        let mut attempts = (firsts.iter()).flat_map(|&first| {
            cases.iter().map(move |&case| Attempt { interaction, ty, case, first })
        });
        attempts.find_map(|attempt| {
            let mut choice = self.choice(attempt, marking, &|_| true)?;
            choice
                .parts
                .iter_mut()
                .for_each(|(_, all)| *all = shuffled(std::mem::take(all), below));
            let first =
                choice.for_each(&mut Vec::new(), &mut |all| ControlFlow::Break(all.to_vec()));
            let options = self.options(attempt, &first.break_value()?, marking);
            let shifts = options.iter().map(|all| all[below(all.len())]).collect();
            Some(Step { interaction: Some(interaction), case: attempt.case, shifts })
        })
    }

    /// Whether the marking enables this step, which may be anything.
    pub fn allows(&self, marking: &[LocalId], step: &Step) -> bool {
        let Some(interaction) = step.interaction else {
            let &[shift] = &step.shifts[..] else { return false };
            return step.case == 0
                && shift.component < marking.len()
                && self.shifts(marking, shift.component, 0, LabelId::INTERNAL).any(|s| s == shift);
        };
        let Some(atom) = self.instance.interactions().get(interaction) else { return false };
        let ty = &self.instance.system()[atom.ty];
        let parts = (0..ty.parts.len()).filter(|&part| ty.parts[part].role.is_single());
        let taker = |part: usize| {
            let component = step.shifts.iter().find(|shift| shift.part == part)?.component;
            let first = step.shifts[0].component;
            let in_range = first < marking.len()
                && self.range(interaction, &ty.parts[part], first).any(|c| c == component);
            in_range.then_some(component)
        };
        let Some(singles) = parts.map(taker).collect::<Option<Vec<usize>>>() else { return false };
        if step.case >= ty.cases.len() || !all_distinct(&singles) {
            return false;
        }
        let attempt = Attempt { interaction, ty, case: step.case, first: singles[0] };
        let options = self.options(attempt, &singles, marking);
        options.len() == step.shifts.len()
            && options.iter().zip(&step.shifts).all(|(all, shift)| all.contains(shift))
    }

    /// Whether the component has finished.
    pub fn is_final(&self, marking: &[LocalId], component: usize) -> bool {
        self.instance.type_of(component).behaviour.finals().contains(marking[component])
    }

    /// Whether no step is enabled, and some component has not finished.
    pub fn is_deadlock(&self, marking: &[LocalId]) -> bool {
        (0..marking.len()).any(|c| !self.is_final(marking, c))
            && self.for_each_step(marking, |_| ControlFlow::Break(())).is_continue()
    }

    /// For each component, whether it is in the greatest frozen set.
    ///
    /// It starts from all components, and drops each that some step would change which the
    /// remaining ones do not block.
    pub fn frozen(&self, marking: &[LocalId]) -> Vec<bool> {
        let mut frozen: Vec<bool> =
            (0..marking.len()).map(|c| !self.changes(marking, c, LabelId::INTERNAL)).collect();
        let (interactions, system) = (self.instance.interactions(), self.instance.system());
        let (wide, mut pending): (Vec<usize>, Vec<usize>) =
            (0..interactions.len()).partition(|&i| system[interactions[i].ty].has_unnamed_parts());
        // A dropped component may unblock its own atoms, and any interaction with unnamed parts.
        let mut wide_is_due = true;
        loop {
            let due = match pending.pop() {
                Some(interaction) => vec![interaction],
                None if std::mem::take(&mut wide_is_due) => wide.clone(),
                None => return frozen,
            };
            for attempt in due.into_iter().flat_map(|interaction| self.attempts(interaction)) {
                for component in self.changed_members(attempt, marking, &frozen) {
                    if std::mem::take(&mut frozen[component]) {
                        pending.extend(&self.atoms[component]);
                        wide_is_due = true;
                    }
                }
            }
        }
    }

    /// The components of the [`frozen`](Self::frozen) set that pass the filter and are not final.
    pub fn victims(&self, filter: &Filter, marking: &[LocalId], frozen: &[bool]) -> Vec<usize> {
        let passes = |c: usize| filter.locals.contains(marking[c]) && !self.is_final(marking, c);
        self.of_type[filter.ty.index()]
            .iter()
            .copied()
            .filter(|&c| frozen[c] && passes(c))
            .collect()
    }

    /// The members that some step of the attempt would change, which no member blocks.
    fn changed_members(
        &self,
        attempt: Attempt<'_>,
        marking: &[LocalId],
        members: &[bool],
    ) -> Vec<usize> {
        let Some(mut choice) = self.choice(attempt, marking, &|c| members[c]) else {
            return Vec::new();
        };
        let mut changed = Vec::new();
        for (part, &label) in attempt.ty.cases[attempt.case].labels.iter().enumerate() {
            let single = choice.parts.iter().position(|single| single.0 == part);
            changed.extend(self.takers(attempt, part).filter(|&c| {
                members[c]
                    && self.changes(marking, c, label)
                    && match single {
                        Some(at) => choice.exists_with(at, c),
                        None => choice.exists(Some(c)),
                    }
            }));
        }
        changed
    }

    pub(super) fn attempts(&self, interaction: usize) -> impl Iterator<Item = Attempt<'a>> {
        let ty = &self.instance.system()[self.instance.interactions()[interaction].ty];
        self.pool(interaction, &ty.parts[0]).iter().flat_map(move |&first| {
            (0..ty.cases.len()).map(move |case| Attempt { interaction, ty, case, first })
        })
    }

    /// The [`range`](Self::range) of a part, once the first participant is settled.
    fn takers(&self, attempt: Attempt<'_>, part: usize) -> impl Iterator<Item = usize> {
        let Attempt { interaction, ty, first, .. } = attempt;
        let later = (part > 0).then(|| self.range(interaction, &ty.parts[part], first));
        let later = later.into_iter().flatten().filter(move |&c| c != first);
        (part == 0).then_some(first).into_iter().chain(later)
    }

    /// Who could take part singly. A component that has no move is in the way only if it `blocks`.
    /// `None` if some part has no candidate at all.
    pub(super) fn choice(
        &self,
        attempt: Attempt<'_>,
        marking: &[LocalId],
        blocks: &dyn Fn(usize) -> bool,
    ) -> Option<Choice> {
        let mut choice = Choice::default();
        for (part, &label) in attempt.ty.cases[attempt.case].labels.iter().enumerate() {
            let stuck = |c: &usize| blocks(*c) && self.moves(marking, *c, label).is_empty();
            let takers = self.takers(attempt, part);
            match attempt.ty.parts[part].role {
                Role::Named(_) | Role::Any => {
                    let able: Vec<usize> = takers.filter(|c| !stuck(c)).collect();
                    if able.is_empty() {
                        return None;
                    }
                    choice.parts.push((part, able));
                }
                Role::All => choice.required.extend(takers.filter(stuck)),
                Role::AnyReady | Role::AllReady => {}
            }
        }
        Some(choice)
    }

    /// For each move that a step with these single participants has, the shifts that it may be.
    fn options(
        &self,
        attempt: Attempt<'_>,
        singles: &[usize],
        marking: &[LocalId],
    ) -> Vec<Vec<LocalShift>> {
        let (mut options, mut next) = (Vec::<Vec<LocalShift>>::new(), singles.iter());
        for (part, &label) in attempt.ty.cases[attempt.case].labels.iter().enumerate() {
            let shifts = |c: usize| self.shifts(marking, c, part, label).collect::<Vec<_>>();
            let others = self.takers(attempt, part).filter(|c| !singles.contains(c)).map(shifts);
            match attempt.ty.parts[part].role {
                Role::Named(_) | Role::Any => options.extend(next.next().map(|&c| shifts(c))),
                Role::All => options.extend(others),
                Role::AllReady => options.extend(others.filter(|all| !all.is_empty())),
                Role::AnyReady => {
                    let all: Vec<LocalShift> = others.flatten().collect();
                    options.extend((!all.is_empty()).then_some(all));
                }
            }
        }
        options
    }

    pub(super) fn moves(
        &self,
        marking: &[LocalId],
        component: usize,
        label: LabelId,
    ) -> &'a [LocalMove] {
        self.instance.type_of(component).behaviour.moves_from(label, marking[component])
    }

    fn changes(&self, marking: &[LocalId], component: usize, label: LabelId) -> bool {
        self.moves(marking, component, label).iter().any(|m| m.to != m.from)
    }

    fn shifts(
        &self,
        marking: &[LocalId],
        component: usize,
        part: usize,
        label: LabelId,
    ) -> impl Iterator<Item = LocalShift> + use<'a> {
        let moves = self.moves(marking, component, label).iter();
        moves.map(move |&LocalMove { from, to }| LocalShift { component, part, from, to })
    }
}

fn shuffled(mut items: Vec<usize>, below: &mut impl FnMut(usize) -> usize) -> Vec<usize> {
    (1..items.len()).for_each(|last| items.swap(last, below(last + 1)));
    items
}
