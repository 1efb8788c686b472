//! Runs each written move from every local state, which both checks its ranges and tabulates it.

use super::filter::{Subject, slots_of, when};
use super::valuations::{Slot, for_each_valuation, valuations};
use super::{Flaw, Reason, Tabulator};
use crate::interner::Interner;
use crate::limits;
use crate::system::symbolic::{Move, Scope, Spec, Update, Written};
use crate::system::{ComponentType, ComponentTypeId, Domain, Expr, Label, LocalMove, Operator};
use crate::tuning::cost;

/// The moves of one component type so far, each with the number of its label.
#[derive(Default)]
pub(super) struct Moves {
    pub labels: Interner<Label>,
    pub moves: Vec<(u32, LocalMove)>,
}

impl Tabulator<'_, '_> {
    pub(super) fn add_move(
        &mut self,
        written: &Move,
        id: ComponentTypeId,
        ty: &ComponentType,
        tables: &mut Moves,
    ) -> Result<(), Flaw> {
        let site = written.site;
        let taken = written.taken.iter().map(|taken| self.domain(&taken.range));
        let domains = ty.fields.iter().map(|field| Ok(field.domain)).chain(taken).enumerate();
        let ranges = domains.map(|(at, domain)| domain.map(|domain| Slot::of(at, domain)));
        let ranges: Vec<Slot> = ranges.collect::<Result<_, Flaw>>()?;
        if valuations(&ranges[ty.fields.len()..]) > limits::COMBINATIONS {
            return Err(Flaw::limit(site, "combinations of values", limits::COMBINATIONS));
        }
        let operands = written.updates.iter().map(|update| &update.operand);
        let all = written.values.iter().chain(&written.guard).chain(operands);
        let steps = 2 + ranges.len() + all.map(|each| each.expr.size()).sum::<usize>();
        self.cost.reserve(site, valuations(&ranges), steps)?;

        let subject = Subject { ty, constants: self.values };
        let scope = Scope { subject: Some(id), taken: &written.taken, variables: &[] };
        let run = Run { spec: self.spec, written, subject, scope };
        let (mut label, mut after) =
            (Label { port: written.port, values: vec![] }, vec![0; ranges.len()]);
        let mut last_number: Option<u32> = None;
        for_each_valuation(&ranges, &mut vec![0; ranges.len()], |slots| {
            self.cost.tick(site, steps)?;
            if !run.take(slots, &mut label.values, &mut after)? {
                return Ok(());
            }
            // Without values the label is the same each time, which saves looking it up.
            let known = last_number.filter(|_| label.values.is_empty());
            let known = known.or_else(|| tables.labels.get(&label).map(|known| known as u32));
            let number = known.unwrap_or_else(|| tables.labels.intern(label.clone()) as u32);
            last_number = Some(number);
            if tables.labels.len() > limits::LABELS {
                let what = "values on the ports of one component";
                return Err(Flaw::limit(site, what, limits::LABELS));
            }
            let for_label = if known.is_none() { cost::MOVES_A_LABEL } else { 0 };
            self.cost.add_moves(site, written.states.len() + for_label)?;
            tables.moves.extend(written.states.iter().map(|&(from, to)| {
                let (from, to) = (subject.local(from, slots), subject.local(to, &after));
                (number, LocalMove { from, to })
            }));
            Ok(())
        })
    }
}

/// Evaluates one written move.
struct Run<'a> {
    spec: &'a Spec,
    written: &'a Move,
    subject: Subject<'a>,
    scope: Scope<'a>,
}

impl Run<'_> {
    /// Takes the move from these slots, and says whether its guard holds. If so, this fills in the
    /// `values` on the port, and the slots `after` the updates.
    fn take(&self, slots: &[i64], values: &mut Vec<u16>, after: &mut [i64]) -> Result<bool, Flaw> {
        let value = |written: &Written, at: &[i64]| {
            self.subject.value(&written.expr, at).map_err(|undefined| {
                undefined.flaw(written, self.spec, self.scope, &self.when(written, None, slots))
            })
        };
        if let Some(guard) = &self.written.guard
            && value(guard, slots)? == 0
        {
            return Ok(false);
        }
        values.clear();
        for written in &self.written.values {
            let offered = value(written, slots)?;
            values.push(
                u16::try_from(offered).map_err(|_| self.cannot_offer(written, offered, slots))?,
            );
        }
        after.copy_from_slice(slots);
        for update in &self.written.updates {
            let (old, operand) = (i128::from(after[update.field]), value(&update.operand, after)?);
            let new = match update.operator {
                None => operand,
                Some(Operator::Subtract) => old.saturating_sub(operand),
                Some(_) => old.saturating_add(operand),
            };
            let Domain { low, high, .. } = self.subject.ty.fields[update.field].domain;
            if !(low.into()..=high.into()).contains(&new) {
                return Err(self.leaves_range(update, new, slots));
            }
            after[update.field] = new as i64;
        }
        Ok(true)
    }

    /// The values that an expression, and perhaps one more variable, had before the move.
    fn when(&self, written: &Written, more: Option<usize>, slots: &[i64]) -> String {
        let (fields, updates) = (self.subject.ty.fields.len(), &self.written.updates);
        let mut named = slots_of(&written.expr, fields);
        named.extend(more);
        // A later update sees the earlier ones, so what they read matters too.
        for update in updates.iter().filter(|_| updates.len() > 1) {
            named.push(update.field);
            named.extend(slots_of(&update.operand.expr, fields));
        }
        when(named, slots, self.spec, self.scope)
    }

    fn cannot_offer(&self, written: &Written, offered: i128, slots: &[i64]) -> Flaw {
        let when = self.when(written, None, slots);
        let message = format!("this offers {offered}{when}, and a port carries 0 to {}", u16::MAX);
        let (guard, reason) =
            if offered < 0 { (">= 0", Reason::Wrong) } else { ("<= 65535", Reason::TooLarge) };
        let hint = format!("guard the move: `if {} {guard}`", written.text);
        Flaw::out_of_range(written.site, message).hint(hint).because(reason)
    }

    fn leaves_range(&self, update: &Update, new: i128, slots: &[i64]) -> Flaw {
        let Update { field, operator, operand, site } = update;
        let (name, value) = (&self.subject.ty.fields[*field].name, &operand.text);
        let Domain { low, high, .. } = self.subject.ty.fields[*field].domain;
        let is_one = operand.expr == Expr::Value(1);
        let bound = if new < low.into() { format!(">= {low}") } else { format!("<= {high}") };
        let guard = match operator {
            Some(Operator::Add) if is_one => format!("{name} < {high}"),
            Some(_) if is_one => format!("{name} > {low}"),
            Some(operator) if matches!(operand.expr, Expr::Chain(..)) => {
                format!("{name} {} ({value}) {bound}", operator.text())
            }
            Some(operator) => format!("{name} {} {value} {bound}", operator.text()),
            None => format!("{value} {bound}"),
        };
        let when = self.when(operand, operator.map(|_| *field), slots);
        let message =
            format!("this takes `{name}` out of its range {low}..={high}, to {new}{when}");
        let flaw = Flaw::out_of_range(*site, message);
        if when.is_empty() { flaw } else { flaw.hint(format!("guard the move: `if {guard}`")) }
    }
}
