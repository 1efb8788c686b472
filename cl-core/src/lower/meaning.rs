//! Whether one marking of one instance is in a goal, straight from the definitions.
//!
//! This is for replays and tests. It reads the spec as it is written, through [`Semantics`], so it
//! shares nothing with the transitions and guards that the engines read.

use std::collections::BTreeSet;

use super::goal::{Disabled, Goal, Steps, Who};
use crate::instance::{Instance, Semantics, Witness, all_distinct};
use crate::system::{Filter, LocalId, Match, Pattern, Var};

impl Goal {
    /// Whether the marking is in the goal, with the pattern lying as the witness says. The witness
    /// may go on past the pattern's variables and atoms.
    ///
    /// No budget counts this, so it must take polynomial time: it never lists the steps.
    pub fn holds_at(&self, instance: &Instance, marking: &[LocalId], at: &Witness) -> bool {
        let passes = |filter: &Filter, c: usize| {
            instance.components()[c].ty == filter.ty && filter.locals.contains(marking[c])
        };
        let somebody = |filters: &Vec<Filter>| {
            (0..marking.len()).any(|c| filters.iter().any(|filter| passes(filter, c)))
        };
        let somebody_frozen = |filter: &Filter| {
            let frozen = Semantics::new(instance).frozen(marking);
            (0..marking.len()).any(|c| frozen[c] && passes(filter, c))
        };
        let is_subject = |disabled: &Disabled, c: usize| {
            let mut atoms = self.pattern.components.iter();
            passes(&disabled.filter, c)
                && match disabled.who {
                    Who::Matched(var) => at.components[var.index()] == c,
                    Who::Unmatched => atoms.all(|atom| at.components[atom.var.index()] != c),
                }
        };
        let has_forbidden_step = || {
            let semantics = Semantics::new(instance);
            // A deadlock has an entry for each type, and all of them are about the same steps.
            self.disabled.chunk_by(|a, b| a.steps == b.steps).any(|entries| {
                let able = subjects_with(&semantics, marking, entries[0].steps);
                able.into_iter().any(|c| entries.iter().any(|entry| is_subject(entry, c)))
            })
        };
        contains(instance, marking, &self.pattern, at)
            && self.somebody.as_ref().is_none_or(somebody)
            && self.frozen.as_ref().is_none_or(somebody_frozen)
            && (self.disabled.is_empty() || !has_forbidden_step())
    }

    /// Where the goal holds in the marking, if it does. This tries every way to match the pattern,
    /// so it is for tests on small instances.
    pub fn witness(&self, instance: &Instance, marking: &[LocalId]) -> Option<Witness> {
        self.extend(instance, marking, &mut Vec::new())
    }

    /// `components` has the component of each of the first variables.
    fn extend(
        &self,
        instance: &Instance,
        marking: &[LocalId],
        components: &mut Vec<usize>,
    ) -> Option<Witness> {
        let (pattern, var) = (&self.pattern, Var::new(components.len()));
        let known = pattern.interactions.iter().filter(|atom| atom.args.iter().all(|&v| v < var));
        let interactions = known.map(|atom| {
            let args = || atom.args.iter().map(|v| &components[v.index()]);
            let mut all = instance.interactions().iter();
            all.position(|each| each.ty == atom.ty && args().eq(&each.components))
        });
        let interactions = interactions.collect::<Option<Vec<usize>>>()?;
        if components.len() == pattern.variables.len() {
            let at = Witness { components: components.clone(), interactions };
            return self.holds_at(instance, marking, &at).then_some(at);
        }
        let own = pattern.components.iter().find(|atom| atom.var == var);
        (0..marking.len()).find_map(|c| {
            let mut earlier = pattern.components.iter().filter(|atom| atom.var < var);
            let is_taken = earlier.any(|atom| components[atom.var.index()] == c);
            if instance.components()[c].ty != pattern.type_of(var)
                || own.is_some_and(|atom| is_taken || !atom.locals.contains(marking[c]))
            {
                return None;
            }
            components.push(c);
            let found = self.extend(instance, marking, components);
            components.pop();
            found
        })
    }
}

fn contains(instance: &Instance, marking: &[LocalId], pattern: &Pattern, at: &Witness) -> bool {
    let (of, ty) = (|var: Var| at.components[var.index()], |c: usize| instance.components()[c].ty);
    let matched: Vec<usize> = pattern.components.iter().map(|atom| of(atom.var)).collect();
    let placed = (pattern.components.iter().zip(&matched))
        .all(|(atom, &c)| ty(c) == atom.ty && atom.locals.contains(marking[c]));
    let interactions = &at.interactions[..pattern.interactions.len()];
    let joined = pattern.interactions.iter().zip(interactions).all(|(atom, &index)| {
        let interaction = &instance.interactions()[index];
        let args = atom.args.iter().map(|var| &at.components[var.index()]);
        interaction.ty == atom.ty && args.eq(&interaction.components)
    });
    let rest = (0..marking.len()).filter(|c| !matched.contains(c)).all(|c| {
        pattern.rest.iter().all(|rest| rest.ty != ty(c) || rest.locals.contains(marking[c]))
    });
    let counts = |counting| {
        let marking: Vec<_> = (0..marking.len()).map(|c| (ty(c), marking[c])).collect();
        Match { system: instance.system(), marking: &marking, components: &at.components }
            .meets(counting)
    };
    placed
        && joined
        && rest
        && all_distinct(&matched)
        && all_distinct(interactions)
        && pattern.condition.holds(&|var| (of(var), marking[of(var)]))
        && pattern.counting.as_ref().is_none_or(counts)
}

/// The components that have an enabled step of this kind.
fn subjects_with(semantics: &Semantics, marking: &[LocalId], steps: Steps) -> BTreeSet<usize> {
    let mut subjects = BTreeSet::new();
    semantics.for_each_offer(marking, steps != Steps::Owned, |offer| match steps {
        Steps::Owned | Steps::OwnedAndDue => _ = subjects.insert(offer.owner),
        Steps::DueTaking(fair) => {
            if semantics.fair_duties(&offer).any(|duty| duty.fair == Some(fair)) {
                subjects.insert(offer.component);
            }
        }
    });
    subjects
}
