//! The values that a check's ranged constants can take.

use super::evaluate::Names;
use super::model::{Model, constants};
use crate::spec::{Check, Expr, Spec};

/// The choices of constants of one check, up to some sum. A check without ranges has one.
#[derive(Debug)]
pub struct Choices<'a> {
    /// Those with which every value stays in its range, by increasing sum.
    pub models: Vec<Model<'a>>,
    /// The least sum of any other. Such a check must never be proved.
    pub out_of_range: Option<usize>,
}

impl<'a> Choices<'a> {
    /// Every choice whose ranged constants add up to at most `most`.
    pub fn new(spec: &'a Spec, check: &Check, most: usize) -> Self {
        let mut choices: Vec<Vec<i64>> = vec![Vec::new()];
        for range in &check.ranged {
            let longer = choices.iter().flat_map(|earlier| {
                let constants = constants(spec, &with(check, earlier)).expect("each has a value");
                let names = Names { constants: &constants, ..Names::default() };
                let bound = |expr| names.value(expr).expect("a bound has a value");
                let room = most as i64 - earlier.iter().sum::<i64>();
                let greatest = range.most.as_ref().map_or(room, bound).min(room);
                (bound(&range.least).max(0)..=greatest)
                    .map(|value| [earlier, &[value][..]].concat())
            });
            choices = longer.collect();
        }
        choices.sort_by_key(|values| values.iter().sum::<i64>());
        let (mut models, mut out_of_range) = (Vec::new(), None);
        for values in choices {
            match Model::of_choice(spec, check, &values) {
                Some(model) => models.push(model),
                None => out_of_range = out_of_range.or(Some(values.iter().sum::<i64>() as usize)),
            }
        }
        Self { models, out_of_range }
    }
}

/// What the check's `with` comes to, if its first ranged constants have these values.
fn with(check: &Check, values: &[i64]) -> Vec<(usize, Expr)> {
    let chosen = check.ranged.iter().zip(values);
    let chosen = chosen.map(|(range, &value)| (range.constant, Expr::Number(value)));
    check.with.iter().cloned().chain(chosen).collect()
}

impl<'a> Model<'a> {
    /// The model with these values for the check's ranged constants, unless one of them is outside
    /// its range, or a move then leaves one.
    pub fn of_choice(spec: &'a Spec, check: &Check, values: &[i64]) -> Option<Self> {
        let mut model = Self::new(spec, &with(check, values))?;
        let names = model.names();
        for (range, &value) in check.ranged.iter().zip(values) {
            let most = range.most.as_ref().map_or(Some(value), |most| names.value(most))?;
            if !(names.value(&range.least)?.max(0)..=most).contains(&value) {
                return None;
            }
        }
        model.ranged = check.ranged.iter().map(|range| range.constant).collect();
        Some(model)
    }
}
