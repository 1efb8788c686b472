//! The values of the constants: as declared, and for each `with`.

use super::cost::Cost;
use super::expression::Constants;
use super::names::{DataNames, Table};
use super::spec::Spec;
use crate::fault::{Fault, Faults};
use crate::interner::Interner;
use crate::limits;
use crate::syntax::ast;
use crate::system::{Constant, Enum, Parts};

#[derive(Default)]
pub(super) struct Variants {
    /// One for each distinct choice of values, with only its enums and constants so far. The
    /// declared values come first.
    pub parts: Vec<Parts>,
    /// For each check, a position in `parts`.
    pub of_check: Vec<usize>,
}

/// What evaluating a constant costs for each byte of its text, in the steps of a [`Cost`].
const COST_A_BYTE: usize = 8;

pub(super) fn evaluate(
    spec: &Spec,
    names: &DataNames,
    cost: &mut Cost,
    faults: &mut Faults,
) -> Option<Variants> {
    let enums = spec.enums.iter().map(|ty| Enum {
        name: ty.name.text.clone(),
        values: ty.values.iter().map(|value| value.name.text.clone()).collect(),
    });
    let evaluator = Evaluator { spec, names, enums: enums.collect() };
    let declared = faults.keep(evaluator.values(&Table::default()))?;
    let bytes =
        spec.constants.iter().map(|each| each.name.text.len() + each.value.to_string().len());
    let bytes: usize = bytes.sum();

    let mut variants = Variants { parts: Vec::new(), of_check: Vec::new() };
    let mut known: Interner<Vec<i64>> = Interner::default();
    let mut variant = |constants: Vec<Constant>| {
        let number = known.intern(constants.iter().map(|constant| constant.value).collect());
        if number == variants.parts.len() {
            variants.parts.push(Parts {
                enums: evaluator.enums.clone(),
                constants,
                ..Parts::default()
            });
        }
        number
    };
    variant(declared.clone());
    for check in &spec.checks {
        let mut number = 0;
        if !check.with.is_empty() {
            faults.keep(cost.spend(check.name.span, check.with.len(), COST_A_BYTE * bytes))?;
            number = variant(faults.keep(evaluator.with(check, &declared))?);
        }
        if number > limits::VARIANTS {
            faults.push(Fault::limit(
                check.name.span,
                "different uses of `with`",
                limits::VARIANTS,
            ));
            return None;
        }
        variants.of_check.push(number);
    }
    Some(variants)
}

struct Evaluator<'a> {
    spec: &'a Spec<'a>,
    names: &'a DataNames<'a>,
    enums: Vec<Enum>,
}

impl Evaluator<'_> {
    fn scope<'s>(&'s self, values: &'s [Constant]) -> Constants<'s> {
        Constants { names: self.names, enums: &self.enums, values }
    }

    /// Every constant, of which these have other values than they declare.
    fn values(&self, given: &Table<Constant>) -> Result<Vec<Constant>, Fault> {
        let mut values: Vec<Constant> = Vec::with_capacity(self.spec.constants.len());
        for ast::Const { name, value, .. } in &self.spec.constants {
            values.push(if given.has(name) {
                given[name].clone()
            } else {
                let (value, kind) = self.scope(&values).evaluate(value)?;
                Constant { name: name.text.clone(), kind, value }
            });
        }
        Ok(values)
    }

    /// Each setting sees the constants as the settings before it have left them.
    fn with(&self, check: &ast::Check, declared: &[Constant]) -> Result<Vec<Constant>, Fault> {
        let (mut given, mut values) = (Table::default(), declared.to_vec());
        for (name, expr) in &check.with {
            let at = self.names.constants.require(name, format_args!("there is no constant"))?;
            let value = self.scope(&values).evaluate_as(declared[at].kind, expr)?;
            given.declare(name, Constant { value, ..declared[at].clone() })?;
            values = self.values(&given).map_err(|fault| under(check, fault))?;
        }
        Ok(values)
    }
}

/// The error, with a word that it comes only with this check's constants.
pub(super) fn under(check: &ast::Check, fault: Fault) -> Fault {
    let settings = check.with.iter().map(|(name, value)| format!("{} = {value}", name.text));
    let settings = settings.collect::<Vec<_>>().join(", ");
    fault.continued(&format!(", in the check {} with `{settings:.200}`", check.name))
}
