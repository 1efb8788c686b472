//! Who takes part in a step, as quantifiers over components.

use super::component::ComponentVariable;
use super::slots::Site;
use super::variables::Encoding;
use crate::lower::{self, Among, Transition};
use crate::system::{ComponentTypeId, InteractionTypeId, LocalId};
use crate::wsks::Formula;

/// The participants of some transitions or guards that differ only in their local states.
pub(super) struct Participants {
    atom: Option<InteractionTypeId>,
    /// The singles, and then the crowds.
    all: Vec<Participant>,
    singles: usize,
}

struct Participant {
    among: Among,
    /// It stands for the single, or is quantified over the members of the crowd.
    variable: ComponentVariable,
}

impl Participants {
    fn singles(&self) -> &[Participant] {
        &self.all[..self.singles]
    }

    fn crowds(&self) -> &[Participant] {
        &self.all[self.singles..]
    }

    /// The type and the range of each.
    pub fn ranges(&self) -> impl Iterator<Item = (ComponentTypeId, Among)> {
        self.all.iter().map(|each| (each.variable.ty, each.among))
    }
}

impl Encoding<'_> {
    /// `ranges` has the type and the range of so many singles, and then those of the crowds.
    pub(super) fn participants(
        &self,
        atom: Option<InteractionTypeId>,
        ranges: impl Iterator<Item = (ComponentTypeId, Among)>,
        singles: usize,
    ) -> Participants {
        let each = |(ty, among)| Participant { among, variable: self.component_variable(ty, "u") };
        Participants { atom, all: ranges.map(each).collect(), singles }
    }

    /// The interaction types with a part that no atom names, such as `any` or `all`.
    pub(super) fn interactions_with_unnamed_parts(
        &self,
    ) -> impl Iterator<Item = InteractionTypeId> {
        let types = self.grammar.system().interaction_types().iter().enumerate();
        types.filter(|(_, ty)| ty.has_unnamed_parts()).map(|(id, _)| InteractionTypeId::new(id))
    }

    /// The transitions of an interaction, in groups that differ only in their tables.
    pub(super) fn transition_groups(
        &self,
        ty: InteractionTypeId,
    ) -> impl Iterator<Item = Vec<Transition>> {
        let system = self.grammar.system();
        let of_case = |case| lower::transitions_of_case(system, ty, case);
        let mut cases: Vec<_> = (0..system[ty].cases.len()).map(of_case).collect();
        let groups = std::iter::from_fn(move || cases.iter_mut().map(Iterator::next).collect());
        groups.take_while(|group: &Vec<Transition>| !group.is_empty() && !self.logic.has_stopped())
    }

    /// Some choice of distinct components for the singles, each within its range, meets the condition.
    pub(super) fn some_choice<'a>(
        &'a self,
        who: &Participants,
        condition: Formula<'a>,
    ) -> Formula<'a> {
        let named = who.singles().iter().filter(|part| matches!(part.among, Among::Atom(_)));
        let named: Vec<&ComponentVariable> = named.map(|part| &part.variable).collect();
        let mut parts = vec![self.shape()];
        parts.extend(who.atom.map(|ty| self.interacts(ty, &named)));
        for (index, part) in who.singles().iter().enumerate() {
            let earlier = who.all[..index].iter();
            parts.extend(earlier.map(|other| !self.same(&part.variable, &other.variable)));
            parts.push(self.in_range(part.among, &who.all[0].variable, &part.variable));
        }
        parts.push(condition);
        let singles = who.singles().iter();
        singles.fold(self.logic.all(parts), |inner, part| self.some(&part.variable, inner))
    }

    /// The participant at this position meets the condition: the single, or each of the crowd.
    pub(super) fn each_of<'a>(
        &'a self,
        who: &Participants,
        at: usize,
        condition: impl Fn(Site) -> Formula<'a>,
    ) -> Formula<'a> {
        let part = &who.all[at];
        let holds = self.at(&part.variable, condition);
        if at < who.singles {
            return holds;
        }
        !self.some(&part.variable, self.is_in_crowd(who, part, &part.variable) & !holds)
    }

    fn is_in_crowd(
        &self,
        who: &Participants,
        crowd: &Participant,
        component: &ComponentVariable,
    ) -> Formula<'_> {
        let in_range = self.in_range(crowd.among, &who.all[0].variable, component);
        self.shape() & !self.is_single(who, component) & in_range
    }

    fn is_single(&self, who: &Participants, component: &ComponentVariable) -> Formula<'_> {
        self.logic.any(who.singles().iter().map(|part| self.same(component, &part.variable)))
    }

    /// One transition of this [group](Self::transition_groups) gives a transition of the net in which
    /// each participant `goes` from one local state to another, and every other slot is `untouched`.
    ///
    /// A component that is passed over goes from its local state to the same, since the net reads it.
    pub(super) fn transition<'a>(
        &'a self,
        group: &[Transition],
        goes: impl Fn(Site, LocalId, LocalId) -> Formula<'a>,
        untouched: impl Fn(Site) -> Formula<'a>,
    ) -> Formula<'a> {
        let (logic, first) = (&self.logic, &group[0]);
        let ranges = first.participants().map(|part| (part.ty, part.among));
        let who = self.participants(first.atom, ranges, first.singles.len());
        let cases = group.iter().map(|transition| {
            logic.all(transition.participants().enumerate().map(|(at, part)| {
                let locals = self.slots.locals(part.ty);
                let entries = || part.table.entries().filter(|m| locals.contains(m.from));
                self.each_of(&who, at, |site| {
                    logic.any(entries().map(|m| goes(site, m.from, m.to)))
                })
            }))
        });
        self.some_choice(&who, logic.any(cases) & self.nobody_else(&who, &untouched))
    }

    /// Every slot that is neither a single nor in the range of a crowd is `untouched`.
    fn nobody_else<'a>(
        &'a self,
        who: &Participants,
        untouched: &impl Fn(Site) -> Formula<'a>,
    ) -> Formula<'a> {
        let logic = &self.logic;
        let crowds_of = |ty| who.crowds().iter().filter(move |part| part.variable.ty == ty);
        let by_slot = self.everywhere(logic.all(self.slots.all().map(|slot| {
            let site = Site { node: self.z, slot };
            let single =
                logic.any(who.singles().iter().map(|part| self.is_at(&part.variable, site)));
            let in_crowd = crowds_of(slot.ty).next().map(|_| self.is_placed(site));
            logic.any([untouched(site), single].into_iter().chain(in_crowd))
        })));
        let narrowed = who.crowds().iter().filter(|part| part.among != Among::All);
        let out_of_range = narrowed.map(|Participant { variable, .. }| {
            let within = crowds_of(variable.ty).map(|part| self.is_in_crowd(who, part, variable));
            let excused = [self.at(variable, untouched), self.is_single(who, variable)];
            !self.some(variable, self.shape() & !logic.any(excused.into_iter().chain(within)))
        });
        logic.all([by_slot].into_iter().chain(out_of_range))
    }
}
