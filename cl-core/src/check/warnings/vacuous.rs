//! Warnings for properties that no instance could violate, whatever its interactions do.

use std::cell::LazyCell;

use proc_macro2::Span;

use super::contents::Contents;
use super::switches::{Possible, Switches};
use crate::check::names::{Meaning, Names};
use crate::syntax::ast::{self, Atom, Bad};
use crate::system::symbolic::{self, Filter, Spec};
use crate::system::{Condition, Expr, InteractionTypeId, LocalSet, Pattern, Property};

/// A token, and why nothing can match it.
type Reason = Option<(Span, String)>;

pub(super) struct Vacuity<'a, F> {
    pub spec: &'a Spec,
    pub names: &'a Names<'a>,
    pub check: &'a symbolic::Check,
    pub switches: &'a Switches,
    pub possible: &'a LazyCell<Possible, F>,
    /// What the check's tables have, and its property over them, unless it has none.
    pub tables: Option<(&'a Contents, &'a Property)>,
}

impl<F: FnOnce() -> Possible> Vacuity<'_, F> {
    /// Why nothing can match what the check calls bad, if that is so.
    pub fn reason(&self, written: &Bad) -> Reason {
        let tabulated = self.tables.map(|(_, property)| property);
        let locals = match tabulated {
            Some(Property::DeadlockOf(of) | Property::Starvation { of, .. }) => Some(&of.locals),
            _ => None,
        };
        match (written, &self.check.property) {
            (Bad::DeadlockOf(atom), symbolic::Property::DeadlockOf(filter)) => {
                self.no_component(atom, filter, locals)
            }
            (Bad::Starvation { of: atom, .. }, symbolic::Property::Starvation { of, until }) => {
                let is_served = of.states & until.states == of.states
                    && (until.condition.is_none() || until.condition == of.condition);
                let reason = "whoever waits meets its `until` already";
                self.no_component(atom, of, locals)
                    .or(is_served.then(|| (atom.name.span, reason.to_owned())))
            }
            (written, property) => {
                let tabulated = match tabulated {
                    Some(Property::Pattern(pattern) | Property::Forever(pattern)) => Some(pattern),
                    _ => None,
                };
                self.no_match(written.pattern()?, property.pattern()?, tabulated)
            }
        }
    }

    fn no_match(
        &self,
        written: &ast::Pattern,
        pattern: &symbolic::Pattern,
        tabulated: Option<&Pattern>,
    ) -> Reason {
        let mut components = pattern.components.iter().enumerate();
        let atoms =
            written.formula.atoms.iter().find_map(|atom| match self.names.items[&atom.name] {
                Meaning::Component(_) => {
                    let (at, typed) = components.next()?;
                    self.no_component(
                        atom,
                        &typed.filter,
                        tabulated.map(|pattern| &pattern.components[at].locals),
                    )
                }
                Meaning::Interaction(ty) if self.lacks_interaction(ty) => absent(atom),
                _ => None,
            });
        if atoms.is_some() || tabulated?.condition != Condition::Any(Vec::new()) {
            return atoms;
        }
        let (condition, own) =
            (pattern.condition.as_ref()?, Switches::of_check(self.spec, self.check));
        let has_switched_range = |part: &Expr| match part {
            Expr::Of(var, _) => own.affect_ranges(self.spec, pattern.type_of(*var)),
            _ => false,
        };
        if own.affect(condition) || condition.expr.contains(&has_switched_range) {
            return None;
        }
        let first = written.formula.atoms.first().map_or(written.span, |atom| atom.name.span);
        Some((first, "its `if` never holds".to_owned()))
    }

    fn lacks_interaction(&self, ty: InteractionTypeId) -> bool {
        match self.tables {
            Some((contents, _)) if contents.interactions.contains(&ty) => false,
            Some(_) if !self.possible.has_switched_rules => true,
            _ => !self.possible.interactions.contains(&ty),
        }
    }

    /// Why no component can pass the filter. `locals` are those that pass it, if the check has
    /// tables.
    fn no_component(&self, atom: &Atom, filter: &Filter, locals: Option<&LocalSet>) -> Reason {
        let (ty, name) = (filter.ty, &atom.name);
        let reach = self.tables.and_then(|(contents, _)| Some(&contents.types.get(&ty)?.reach));
        if reach.zip(locals).is_some_and(|(reach, locals)| reach.locals.meets(locals)) {
            return None;
        }
        let states = self.possible.states[ty.index()];
        // Whether the tables show every architecture that the sentence can have.
        let is_settled = locals.is_some() && !self.possible.has_switched_rules;
        if states.is_empty() || is_settled && reach.is_none() {
            return absent(atom);
        } else if let (Some(condition), true) =
            (&filter.condition, locals.is_some_and(LocalSet::is_empty))
        {
            let own = Switches::of_check(self.spec, self.check);
            if !own.affect(condition) && !own.affect_ranges(self.spec, ty) {
                return Some((
                    name.span,
                    format!("no local state of {name} satisfies `{}`", condition.text),
                ));
            }
        }
        let is_switched = self.switches.affect_moves(self.spec, ty)
            || self.possible.has_switched_start[ty.index()]
            || filter.condition.iter().any(|condition| self.switches.affect(condition));
        if (is_switched || !is_settled) && !(states & filter.states).is_empty() {
            return None;
        }
        Some(match &atom.condition {
            Some(condition) => {
                (name.span, format!("no start of {name} can lead to a match with `{condition}`"))
            }
            None => {
                let states = Vec::from_iter(atom.states.iter().map(|state| state.text.as_str()));
                (
                    atom.states.first()?.span,
                    format!("no start of {name} can lead to `{}`", states.join("` or `")),
                )
            }
        })
    }
}

fn absent(atom: &Atom) -> Reason {
    Some((atom.name.span, format!("no instance has any {}", atom.name)))
}
