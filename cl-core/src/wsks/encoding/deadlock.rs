//! DeadLock, of the whole instance and of a frozen set.

use super::participants::{Participant, Participants};
use super::slots::{Site, Tuple};
use super::variables::Encoding;
use crate::grammar::BodyId;
use crate::system::{Filter, InteractionAtom, LabelId, LocalSet, Role};
use crate::wsks::Formula;

impl Encoding<'_> {
    /// Nothing is enabled, and somebody has not finished.
    pub(super) fn deadlock(&self) -> Formula<'_> {
        let (logic, system) = (&self.logic, self.grammar.system());
        let offers = |site, label| self.offers(site, label);
        let still = self.each_component(|site, _| !offers(site, LabelId::INTERNAL));
        let finished = self.each_component(|site, atom| {
            self.has_any(Tuple::Marking, site, system[atom.ty].behaviour.finals())
        });
        let narrow = self.narrow_atoms().map(|(body, atom)| {
            let cases = system[atom.ty].cases.iter();
            let enabled = cases.map(|case| self.each_named(body, atom, &case.labels, offers));
            !self.somewhere(body, logic.any(enabled))
        });
        let wide = self.wide_participants().map(|who| {
            let enabled = who.cases.iter().map(|labels| self.each_needed(&who, labels, offers));
            !self.some_choice(&who, logic.any(enabled))
        });
        logic.all([self.shape(), still].into_iter().chain(narrow).chain(wide).chain([!finished]))
    }

    /// Some set F has an unfinished member that passes the filter, and each step that would change
    /// a member needs a move that some member does not have.
    pub(super) fn local_deadlock(&self, filter: &Filter) -> Formula<'_> {
        let (logic, system) = (&self.logic, self.grammar.system());
        let member = |site: Site| logic.member(site.node, self.slots.of(site.slot).frozen);
        let allows = |site, label| member(site).implies(self.offers(site, label));
        let keeps = |site: Site, label| {
            let changing = self.moves(site.slot.ty, label).filter(|m| m.from != m.to);
            let changing: LocalSet = changing.map(|m| m.from).collect();
            !(member(site) & self.has_any(Tuple::Marking, site, &changing))
        };
        let unfinished = &filter.locals - system[filter.ty].behaviour.finals();
        let harmless = self.each_component(|site, atom| match atom.ty == filter.ty {
            true => !(member(site) & self.has_any(Tuple::Marking, site, &unfinished)),
            false => logic.constant(true),
        });
        let still = self.each_component(|site, _| keeps(site, LabelId::INTERNAL));
        let narrow = self.narrow_atoms().map(|(body, atom)| {
            let thaws = system[atom.ty].cases.iter().map(|case| {
                self.each_named(body, atom, &case.labels, allows)
                    & !self.each_named(body, atom, &case.labels, keeps)
            });
            !self.somewhere(body, logic.any(thaws))
        });
        let wide = self.wide_participants().map(|who| {
            let thaws = who.cases.iter().map(|labels| {
                let unchanged = self.each_part(&who, who.parts.iter().zip(labels), keeps);
                self.each_needed(&who, labels, allows) & !unchanged
            });
            !self.some_choice(&who, logic.any(thaws))
        });
        let frozen = [self.shape(), !harmless, still].into_iter().chain(narrow).chain(wide);
        logic.exists(self.slots.all().map(|slot| self.slots.of(slot).frozen), logic.all(frozen))
    }

    /// Each participant of the atom at x meets the condition, with its label.
    fn each_named<'a>(
        &'a self,
        body: BodyId,
        atom: &InteractionAtom,
        labels: &[LabelId],
        condition: impl Fn(Site, LabelId) -> Formula<'a>,
    ) -> Formula<'a> {
        let each = atom.args.iter().zip(labels);
        self.logic.all(each.map(|(&var, &label)| self.resolves(body, var, |s| condition(s, label))))
    }

    /// Everybody who could block the step meets the condition. `ready` parts never block.
    fn each_needed<'a>(
        &'a self,
        who: &Participants,
        labels: &[LabelId],
        condition: impl Fn(Site, LabelId) -> Formula<'a>,
    ) -> Formula<'a> {
        let parts = who.parts.iter().zip(labels);
        let needed =
            parts.filter(|(part, _)| !matches!(part.role, Role::AnyReady | Role::AllReady));
        self.each_part(who, needed, condition)
    }

    fn each_part<'a, 'p>(
        &'a self,
        who: &Participants,
        parts: impl Iterator<Item = (&'p Participant, &'p LabelId)>,
        condition: impl Fn(Site, LabelId) -> Formula<'a>,
    ) -> Formula<'a> {
        self.logic.all(parts.map(|(part, &label)| self.each_of(who, part, |s| condition(s, label))))
    }
}
