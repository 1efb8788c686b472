//! From the symbolic spec to tables, for one choice of values for its constants.
//!
//! Every expression is evaluated here on all values of its variables, which also shows whether a
//! move can leave a range. An engine then sees only numbered local states, and moves between them.
//!
//! [`Tabulator::items`] lists the stages: `component` and `moves`, then `interaction`, then
//! `formula`. A check adds `property` and `condition`. All of them use `filter`, and pay through
//! `cost`. `choose` has the entry points for a system that has been read already.

mod choose;
mod component;
mod condition;
mod cost;
mod filter;
mod flaw;
mod formula;
mod interaction;
mod moves;
mod property;
mod valuations;

pub use choose::{Chosen, NoTables};
pub(crate) use choose::{constants_of, flawless_checks, flawless_tables};
pub(crate) use cost::Cost;
pub use flaw::Flaw;
pub(crate) use flaw::Reason;
pub(crate) use formula::count;

use crate::fault::Faults;
use crate::system::symbolic::{self, Scope, Site, Spec, Written};
use crate::system::{ComponentType, ComponentTypeId, Constant, Formula, Property, Tables};
use crate::tuning::cost::ATOM;

/// Makes the tables of one spec for one value of each constant.
pub(crate) struct Tabulator<'a, 'w> {
    spec: &'a Spec,
    values: &'a [i64],
    cost: &'a mut Cost<'w>,
}

/// The items of a spec as tables.
pub(crate) struct Tabulated {
    pub tables: Tables,
    /// For each rule that was left out of its predicate, why it derives nothing.
    pub dropped: Vec<Flaw>,
}

impl<'a, 'w> Tabulator<'a, 'w> {
    pub fn new(spec: &'a Spec, values: &'a [i64], cost: &'a mut Cost<'w>) -> Self {
        Self { spec, values, cost }
    }

    /// The tables of all items but the checks, or the flaws of the first stage that has any.
    pub fn items(&mut self) -> Result<Tabulated, Vec<Flaw>> {
        let (spec, mut flaws) = (self.spec, Flaws::default());
        let mut types = self.layouts()?;
        for (ty, id) in types.iter_mut().zip((0..).map(ComponentTypeId::new)) {
            self.define(id, ty, &mut flaws);
        }
        let mut interaction_types = Vec::new();
        for written in &spec.interactions {
            interaction_types.extend(flaws.attempt(|| self.interaction(written, &types)));
        }
        let mut items = self.rules(types, Self::start, &mut flaws);
        items.tables.interaction_types = interaction_types;
        flaws.into_result(items)
    }

    /// The sentence and the property of a check. The types need only their variables.
    pub fn check(
        &mut self,
        check: &symbolic::Check,
        types: &[ComponentType],
    ) -> Result<(Formula, Property), Flaw> {
        let sentence = self.formula(&check.sentence, types, Self::start)?;
        Ok((sentence, self.property(&check.property, types)?))
    }

    /// Tables that have the architectures and nothing else: no variables and no moves. They are
    /// small whatever the ranges are, and show which instances a sentence derives.
    pub fn outline(&mut self, sentence: &symbolic::Formula) -> Result<(Tables, Formula), Flaw> {
        let (spec, mut flaws) = (self.spec, Flaws::default());
        let items = spec.constants.len() + spec.components.len() + spec.interactions.len();
        self.cost.spend(Site::default(), items, ATOM)?;
        let types = spec.components.iter().map(component::without_data).collect();
        let mut tables = self.rules(types, Self::any_start, &mut flaws).tables;
        tables.interaction_types =
            spec.interactions.iter().map(interaction::without_cases).collect();
        let sentence = self.formula(sentence, &tables.component_types, Self::any_start)?;
        flaws.into_result((tables, sentence)).map_err(|mut flaws| flaws.remove(0))
    }

    /// The tables of the rules, with these component types and as yet no interaction types.
    fn rules(
        &mut self,
        component_types: Vec<ComponentType>,
        start: formula::Start<Self>,
        flaws: &mut Flaws,
    ) -> Tabulated {
        let spec = self.spec;
        let (mut predicates, mut rules, mut dropped) = (spec.predicates.clone(), vec![], vec![]);
        let mut applies: Vec<bool> = Vec::new();
        for written in &spec.rules {
            let rule = flaws.attempt(|| match self.rule(written, &component_types, start) {
                Err(flaw) if matches!(flaw.reason, Reason::NoCopies | Reason::NoStart) => {
                    dropped.push(flaw);
                    Ok(None)
                }
                result => result.map(Some),
            });
            applies.push(matches!(rule, Some(Some(_))));
            rules.push(rule.flatten().unwrap_or_else(|| formula::left_out(written)));
        }
        predicates.iter_mut().for_each(|each| each.rules.retain(|rule| applies[rule.index()]));
        let constants = spec.constants.iter().zip(self.values);
        let tables = Tables {
            enums: spec.enums.clone(),
            constants: constants.map(|(each, &value)| Constant { value, ..each.clone() }).collect(),
            component_types,
            interaction_types: Vec::new(),
            predicates,
            rules,
            uses_order: spec.uses_order,
        };
        Tabulated { tables, dropped }
    }

    /// The value of an expression that names only constants.
    fn constant(&self, written: &Written) -> Result<i64, Flaw> {
        written.value(self.spec, self.values)
    }
}

impl Written {
    /// The value of an expression that names only constants, given theirs.
    pub(crate) fn value(&self, spec: &Spec, constants: &[i64]) -> Result<i64, Flaw> {
        let value = self.expr.over_constants(constants);
        let value = value.map_err(|undefined| undefined.flaw(self, spec, Scope::default(), ""))?;
        i64::try_from(value).map_err(|_| Flaw::too_large(self.site, ""))
    }
}

/// Gathers flaws, until one says that more work would only repeat it.
#[derive(Default)]
struct Flaws(Vec<Flaw>);

impl Flaws {
    fn attempt<T>(&mut self, step: impl FnOnce() -> Result<T, Flaw>) -> Option<T> {
        let is_spent = self.0.last().is_some_and(|last| last.reason != Reason::Wrong);
        if is_spent || self.0.len() >= Faults::MOST {
            return None;
        }
        step().map_err(|flaw| self.0.push(flaw)).ok()
    }

    fn into_result<T>(self, value: T) -> Result<T, Vec<Flaw>> {
        if self.0.is_empty() { Ok(value) } else { Err(self.0) }
    }
}
