//! Who takes part in a step, as quantifiers over components.

use super::component::ComponentVariable;
use super::slots::Site;
use super::variables::Encoding;
use crate::system::{ComponentTypeId, InteractionTypeId, LabelId, LocalId, Role, Scope};
use crate::wsks::Formula;

/// The parts of an interaction type, or the one part of an internal step.
pub(super) struct Participants {
    interaction: Option<InteractionTypeId>,
    pub parts: Vec<Participant>,
    /// For each combination of values, the label of each part.
    pub cases: Vec<Vec<LabelId>>,
}

pub(super) struct Participant {
    pub role: Role,
    scope: Scope,
    /// The one who takes a single part, or else any of those that the part ranges over.
    pub variable: ComponentVariable,
}

impl Participants {
    fn singles(&self) -> impl Iterator<Item = &Participant> {
        self.parts.iter().filter(|part| part.role.is_single())
    }

    fn crowds(&self) -> impl Iterator<Item = &Participant> {
        self.parts.iter().filter(|part| !part.role.is_single())
    }
}

impl Encoding<'_> {
    pub(super) fn participants(&self, id: InteractionTypeId) -> Participants {
        let ty = &self.grammar.system()[id];
        let parts = ty.parts.iter().map(|part| Participant {
            role: part.role,
            scope: part.scope,
            variable: self.component_variable(part.ty, "u"),
        });
        let cases = ty.cases.iter().map(|case| case.labels.clone()).collect();
        Participants { interaction: Some(id), parts: parts.collect(), cases }
    }

    pub(super) fn internal_participant(&self, ty: ComponentTypeId) -> Participants {
        let variable = self.component_variable(ty, "u");
        let parts = vec![Participant { role: Role::Any, scope: Scope::Everywhere, variable }];
        Participants { interaction: None, parts, cases: vec![vec![LabelId::INTERNAL]] }
    }

    /// Those of each interaction type whose atoms do not name everybody.
    pub(super) fn wide_participants(&self) -> impl Iterator<Item = Participants> {
        let types = self.grammar.system().interaction_types().iter().enumerate();
        let wide = types.filter(|(_, ty)| ty.is_wide());
        wide.map(|(id, _)| self.participants(InteractionTypeId::new(id)))
    }

    /// Some choice of distinct components for the single parts, which an atom names or which are
    /// in scope, meets the condition.
    pub(super) fn some_choice<'a>(
        &'a self,
        who: &Participants,
        condition: Formula<'a>,
    ) -> Formula<'a> {
        let named = who.singles().filter(|part| matches!(part.role, Role::Named(_)));
        let named: Vec<&ComponentVariable> = named.map(|part| &part.variable).collect();
        let mut parts = vec![self.shape()];
        parts.extend(who.interaction.map(|ty| self.interacts(ty, &named)));
        for (index, part) in who.singles().enumerate() {
            let earlier = who.singles().take(index);
            parts.extend(earlier.map(|other| !self.same(&part.variable, &other.variable)));
            parts.push(self.in_scope(part.scope, &who.parts[0].variable, &part.variable));
        }
        parts.push(condition);
        who.singles().fold(self.logic.all(parts), |inner, part| self.some(&part.variable, inner))
    }

    /// Whoever takes the part meets the condition: the one, or each that it ranges over.
    pub(super) fn each_of<'a>(
        &'a self,
        who: &Participants,
        part: &Participant,
        condition: impl Fn(Site) -> Formula<'a>,
    ) -> Formula<'a> {
        let holds = self.at(&part.variable, condition);
        if part.role.is_single() {
            return holds;
        }
        !self.some(&part.variable, self.ranges_over(who, part, &part.variable) & !holds)
    }

    fn ranges_over(
        &self,
        who: &Participants,
        part: &Participant,
        component: &ComponentVariable,
    ) -> Formula<'_> {
        let in_scope = self.in_scope(part.scope, &who.parts[0].variable, component);
        self.shape() & !self.is_single(who, component) & in_scope
    }

    fn is_single(&self, who: &Participants, component: &ComponentVariable) -> Formula<'_> {
        self.logic.any(who.singles().map(|part| self.same(component, &part.variable)))
    }

    /// There is a transition of the net such that each component in it `goes` from one local state
    /// to another, and every other slot is `untouched`.
    ///
    /// A `ready` part passes over a component only if that has no move, so the transition reads it:
    /// it goes from such a local state to the same.
    pub(super) fn transition<'a>(
        &'a self,
        who: &Participants,
        goes: impl Fn(Site, LocalId, LocalId) -> Formula<'a>,
        untouched: impl Fn(Site) -> Formula<'a>,
    ) -> Formula<'a> {
        let logic = &self.logic;
        let moves = |site: Site, label| {
            logic.any(self.moves(site.slot.ty, label).map(|m| goes(site, m.from, m.to)))
        };
        let stays = |site: Site, label| {
            let enabling = self.grammar.system()[site.slot.ty].behaviour.enabling(label);
            let without = self.slots.locals(site.slot.ty) - &enabling;
            logic.any(without.iter().map(|local| goes(site, local, local)))
        };
        let chosen: Vec<ComponentVariable> =
            who.parts.iter().map(|part| self.component_variable(part.variable.ty, "v")).collect();
        let cases = who.cases.iter().map(|labels| {
            logic.all(who.parts.iter().zip(labels).zip(&chosen).map(|((part, &label), one)| {
                match part.role {
                    Role::Named(_) | Role::Any | Role::All => {
                        self.each_of(who, part, |site| moves(site, label))
                    }
                    Role::AllReady => {
                        self.each_of(who, part, |s| moves(s, label) | stays(s, label))
                    }
                    Role::AnyReady => {
                        let alone = self.each_of(who, part, |s| self.is_at(one, s) | untouched(s));
                        let taken = self.at(one, |site| moves(site, label));
                        self.some(one, self.ranges_over(who, part, one) & taken & alone)
                            | self.each_of(who, part, |site| stays(site, label))
                    }
                }
            }))
        });
        self.some_choice(who, logic.any(cases) & self.nobody_else(who, &untouched))
    }

    fn nobody_else<'a>(
        &'a self,
        who: &Participants,
        untouched: &impl Fn(Site) -> Formula<'a>,
    ) -> Formula<'a> {
        let logic = &self.logic;
        let crowds_of = |ty| who.crowds().filter(move |part| part.variable.ty == ty);
        let by_slot = self.everywhere(logic.all(self.slots.all().map(|slot| {
            let site = Site { node: self.z, slot };
            let single = logic.any(who.singles().map(|part| self.is_at(&part.variable, site)));
            let in_crowd = crowds_of(slot.ty).next().map(|_| self.is_placed(site));
            logic.any([untouched(site), single].into_iter().chain(in_crowd))
        })));
        let scoped = who.crowds().filter(|part| part.scope != Scope::Everywhere);
        let out_of_scope = scoped.map(|Participant { variable, .. }| {
            let within = crowds_of(variable.ty).map(|part| self.ranges_over(who, part, variable));
            let excused = [self.at(variable, untouched), self.is_single(who, variable)];
            !self.some(variable, self.shape() & !logic.any(excused.into_iter().chain(within)))
        });
        logic.all([by_slot].into_iter().chain(out_of_scope))
    }
}
