//! How the automaton grows.
//!
//! It learns the views that one set has in one instance, and then takes *every* transition among
//! the views that it knows. That carries the set to all sizes, and to all places of the same shape.
//!
//! Soundness rests on [`Views::result`] and not on where the views came from.

use cl_core::family::Family;

use super::{Class, Field, Joins, NOTHING, Transition, View, Views};
use crate::budget::Exhausted;
use crate::joins::{Plan, Step};
use crate::lazy::counts::Counts;
use crate::lazy::model::Model;
use crate::lazy::weights::{Weights, allow_together};
use crate::tuning::lazy::DERIVED_VIEWS;

impl Views {
    /// Learns the views that a set has at each of these steps, given its weights on their variables.
    pub fn learn<'s>(
        &mut self,
        model: &Model<'_>,
        family: Family,
        steps: impl Iterator<Item = (usize, Vec<&'s Weights>)>,
    ) -> Result<(), Exhausted> {
        let plan = &model.plan;
        let family = self.family(plan, family);
        for (step, weights) in steps {
            let step = &plan.steps[step];
            let numbers: Vec<u32> = weights.iter().map(|&weights| self.number(weights)).collect();
            for (side, &class) in step.sides.iter().zip(&step.side_classes) {
                self.add(class, view(family, side.iter().map(|slot| numbers[slot.variable])));
            }
            self.add(step.result_class, view(family, step.kept.iter().map(|&v| numbers[v])));
            self.meter.tick(20 + 4 * numbers.len())?;
        }
        (0..plan.steps.len()).try_for_each(|step| self.pair(model, step))?;
        (0..plan.steps.len()).rev().try_for_each(|step| self.activate(plan, step))
    }

    /// The family's number. A new family gets its empty view everywhere.
    fn family(&mut self, plan: &Plan<'_>, family: Family) -> u32 {
        let known = self.families.iter().position(|counts| counts.family == family);
        let number = known.unwrap_or(self.families.len()) as u32;
        if known.is_none() {
            self.families.push(Counts::new(family));
            for (class, &width) in plan.widths.iter().enumerate() {
                self.add(class, view(number, std::iter::repeat_n(NOTHING, width)));
            }
        }
        number
    }

    fn number(&mut self, weights: &Weights) -> u32 {
        self.meter.charge(weights.bytes() / 64);
        self.weights.get(weights).unwrap_or_else(|| {
            self.bytes += 2 * weights.bytes();
            self.weights.intern(weights.clone())
        }) as u32
    }

    fn add(&mut self, class: usize, view: View) {
        let number = self.intern(class, view);
        self.field(class, number);
    }

    fn intern(&mut self, class: usize, view: View) -> usize {
        let (class, bytes) = (&mut self.classes[class], 128 + 8 * view.len());
        let number = class.views.intern(view);
        if number == class.fields.len() {
            class.fields.push(None);
            self.views += 1;
            self.bytes += bytes;
        }
        number
    }

    /// Where rows keep the view's pairs. A view that has no field yet gets one, and is in use from
    /// then on.
    fn field(&mut self, class: usize, number: usize) -> Field {
        let Class { views, fields, used, bits, refuting } = &mut self.classes[class];
        *fields[number].get_or_insert_with(|| {
            let counts = &self.families[views[number][0] as usize];
            if *bits + counts.width > 64 * refuting.len() {
                *bits = 64 * refuting.len();
                refuting.push(0);
            }
            let field = Field {
                word: (*bits / 64) as u32,
                shift: (*bits % 64) as u8,
                mask: (1 << counts.width) - 1,
            };
            *bits += counts.width;
            *used += 1;
            if views[number][1..].iter().all(|&weights| weights == NOTHING) {
                field.add(refuting, counts.refuting);
            }
            field
        })
    }

    /// Finds the step's transitions on the pairs of views that are new to it.
    fn pair(&mut self, model: &Model<'_>, index: usize) -> Result<(), Exhausted> {
        let step = &model.plan.steps[index];
        let moves: usize = step.fireable().map(|atom| model.net.moves_in(atom.ty)).sum();
        let known = [0, 1].map(|side| self.classes[step.side_classes[side]].views.len());
        let paired = std::mem::replace(&mut self.joins[index].paired, known);
        let mut numbers: Vec<u32> = Vec::new();
        for left in 0..known[0] {
            let from = if left < paired[0] { paired[1] } else { 0 };
            for right in from..known[1] {
                let Some(family) = self.glue(step, [left, right], &mut numbers) else { continue };
                self.meter.tick(moves)?;
                let Some(result) = self.result(model, step, family, &numbers) else { continue };
                if !step.ends_body && self.classes[step.result_class].views.len() < DERIVED_VIEWS {
                    self.intern(step.result_class, result.clone());
                }
                self.bytes += 96 + 4 * result.len();
                self.meter.charge(10);
                self.joins[index].unused.push(([left, right], result));
            }
            self.meter.tick(1 + known[1] - from)?;
            self.meter.hold(self.views, self.bytes)?;
        }
        Ok(())
    }

    /// Puts to use the step's transitions whose result is in use.
    fn activate(&mut self, plan: &Plan<'_>, index: usize) -> Result<(), Exhausted> {
        let Step { side_classes, result_class, .. } = plan.steps[index];
        let mut joins: Joins = std::mem::take(&mut self.joins[index]);
        let used = self.classes[result_class].used;
        let checked = if used > joins.used_results { 0 } else { joins.checked };
        let unchecked = joins.unused.split_off(checked);
        self.meter.charge(2 * unchecked.len());
        for (sides, view) in unchecked {
            let results = &self.classes[result_class];
            match results.views.get(&view).and_then(|number| results.fields[number]) {
                None => joins.unused.push((sides, view)),
                Some(result) => {
                    let sides = [0, 1].map(|side| self.field(side_classes[side], sides[side]));
                    joins.transitions.push(Transition { sides, result, family: view[0] as u8 });
                }
            }
        }
        self.joins[index] = Joins { checked: joins.unused.len(), used_results: used, ..joins };
        self.meter.tick(1)
    }

    /// The family of two views that agree on it and on the components that they share. Their
    /// weights on the step's variables go to `numbers`.
    fn glue(&self, step: &Step, sides: [usize; 2], numbers: &mut Vec<u32>) -> Option<u32> {
        let [left, right] =
            [0, 1].map(|side| &self.classes[step.side_classes[side]].views[sides[side]]);
        if left[0] != right[0] {
            return None;
        }
        numbers.clear();
        numbers.extend(&left[1..]);
        for (slot, &weights) in step.sides[1].iter().zip(&right[1..]) {
            match numbers.get(slot.variable) {
                Some(&other) if other != weights => return None,
                Some(_) => {}
                None => numbers.push(weights),
            }
        }
        Some(left[0])
    }

    /// The view that the step makes of these weights, if its interactions meet the condition.
    fn result(&self, model: &Model<'_>, step: &Step, family: u32, numbers: &[u32]) -> Option<View> {
        let allowed = step.fireable().all(|atom| {
            let weights = atom.args.iter().map(|var| &self.weights[numbers[var.index()] as usize]);
            let family = self.families[family as usize].family;
            model.net.cases(atom.ty).all(|moves| allow_together(family, moves.zip(weights.clone())))
        });
        allowed.then(|| view(family, step.kept.iter().map(|&variable| numbers[variable])))
    }
}

fn view(family: u32, weights: impl Iterator<Item = u32>) -> View {
    [family].into_iter().chain(weights).collect()
}
