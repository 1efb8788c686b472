//! DeadLock, of the whole instance and of a frozen set. Each says that no guard of some kind holds.

use super::participants::Participants;
use super::slots::{Site, Tuple};
use super::variables::Encoding;
use crate::lower::{Disabled, Guard, Origin, Test};
use crate::system::{Filter, InteractionTypeId};
use crate::wsks::Formula;

impl Encoding<'_> {
    /// No component has one of these steps. Every component counts as unmatched.
    pub(super) fn disabled(&self, entries: &[Disabled]) -> Formula<'_> {
        let system = self.grammar.system();
        let guards = |origin: Origin| {
            entries.iter().flat_map(|entry| Guard::of_disabled(system, origin, entry)).collect()
        };
        self.no_guard(guards, |site, test, _| self.has_any(Tuple::Marking, site, &test.locals))
    }

    /// Some component passes one of the filters.
    pub(super) fn somebody(&self, filters: &[Filter]) -> Formula<'_> {
        !self.each_component(|site, _| !self.passes_any(site, filters))
    }

    /// Some set F has a member that passes the filter, and each step that would change a member
    /// needs a move that some member does not have.
    pub(super) fn frozen(&self, filter: &Filter) -> Formula<'_> {
        let logic = &self.logic;
        let member = |site: Site| logic.member(site.node, self.slots.of(site.slot).frozen);
        let passes = |site, test: &Test, is_subject: bool| {
            let passes = self.has_any(Tuple::Marking, site, &test.locals);
            if is_subject { member(site) & passes } else { member(site).implies(passes) }
        };
        let filters = std::slice::from_ref(filter);
        let no_victim = self.each_component(|s, _| !(member(s) & self.passes_any(s, filters)));
        let is_frozen =
            self.no_guard(|origin| Guard::of_changes(self.grammar.system(), origin), passes);
        logic
            .exists(self.slots.all().map(|slot| self.slots.of(slot).frozen), is_frozen & !no_victim)
    }

    fn passes_any(&self, site: Site, filters: &[Filter]) -> Formula<'_> {
        let own = filters.iter().filter(|filter| filter.ty == site.slot.ty);
        self.logic.any(own.map(|filter| self.has_any(Tuple::Marking, site, &filter.locals)))
    }

    /// None of the guards of any origin holds. `passes` says whether a component passes a test, and
    /// is told whether it is the subject.
    fn no_guard<'a>(
        &'a self,
        guards: impl Fn(Origin) -> Vec<Guard>,
        passes: impl Fn(Site, &Test, bool) -> Formula<'a>,
    ) -> Formula<'a> {
        let (logic, system) = (&self.logic, self.grammar.system());
        let guards_of = |ty: InteractionTypeId| {
            let cases = (0..system[ty].cases.len()).take_while(|_| !logic.has_stopped());
            cases.map(move |case| Origin::Interaction { ty, case }).flat_map(&guards)
        };
        let internal = self.each_component(|site, atom| {
            let own = guards(Origin::Internal(atom.ty));
            !logic.any(own.iter().map(|guard| passes(site, &guard.singles[0], true)))
        });
        let fully_named = self.fully_named_atoms().map(|(body, atom)| {
            let holds = guards_of(atom.ty).map(|guard| {
                let singles = atom.args.iter().zip(&guard.singles).enumerate();
                logic.all(singles.map(|(at, (&var, test))| {
                    self.resolves(body, var, |site| passes(site, test, at == guard.subject))
                }))
            });
            !self.somewhere(body, logic.any(holds))
        });
        let with_unnamed = self.interactions_with_unnamed_parts().flat_map(|ty| {
            // Guards that have the same participants share their quantifiers.
            let mut groups: Vec<(Participants, Vec<Formula<'a>>)> = Vec::new();
            for guard in guards_of(ty) {
                let ranges = || guard.tests().map(|test| (test.ty, test.among));
                let at = groups.iter().position(|(who, _)| who.ranges().eq(ranges()));
                let at = at.unwrap_or_else(|| {
                    let who = self.participants(guard.atom, ranges(), guard.singles.len());
                    groups.push((who, Vec::new()));
                    groups.len() - 1
                });
                let (who, cases) = &mut groups[at];
                cases.push(logic.all(guard.tests().enumerate().map(|(at, test)| {
                    self.each_of(who, at, |site| passes(site, test, at == guard.subject))
                })));
            }
            groups.into_iter().map(|(who, cases)| !self.some_choice(&who, logic.any(cases)))
        });
        logic.all([self.shape(), internal].into_iter().chain(fully_named).chain(with_unnamed))
    }
}
