//! Rules and sentences: their indices as numbers, and their starts as sets of local states.

use super::{Flaw, Reason, Tabulator};
use crate::diagnostic::ErrorKind;
use crate::limits;
use crate::system::symbolic::{self, Copies, Filter, Index, Written};
use crate::system::{
    Call, CallIndex, ComponentAtom, ComponentType, Formula, HeadIndex, LocalSet, Rule,
};
use crate::tuning::cost;

/// Gives the local states in which a component atom may start.
pub(super) type Start<T> = fn(&mut T, &Filter, &ComponentType) -> Result<LocalSet, Flaw>;

/// What keeps the place of a rule that its predicate does not list, so that every id stays the same.
pub(super) fn left_out(written: &symbolic::Rule) -> Rule {
    let body = Formula { variables: written.body.variables.clone(), ..Formula::default() };
    let parameters = written.parameters.clone();
    Rule { predicate: written.predicate, indices: Vec::new(), parameters, body }
}

impl Tabulator<'_, '_> {
    pub(super) fn rule(
        &mut self,
        written: &symbolic::Rule,
        types: &[ComponentType],
        start: Start<Self>,
    ) -> Result<Rule, Flaw> {
        let symbolic::Formula { components, interactions, calls, .. } = &written.body;
        let atoms = 1 + components.len() + interactions.len() + calls.len();
        self.cost.spend(written.site, atoms, cost::ATOM)?;
        let indices = written.indices.iter().map(|index| match index {
            Index::Value(value) => self.count(value).map(HeadIndex::Number),
            &Index::Variable { variable, amount } => Ok(HeadIndex::Plus { variable, amount }),
        });
        Ok(Rule {
            predicate: written.predicate,
            indices: indices.collect::<Result<_, Flaw>>()?,
            parameters: written.parameters.clone(),
            body: self.formula(&written.body, types, start)?,
        })
    }

    pub(super) fn formula(
        &mut self,
        written: &symbolic::Formula,
        types: &[ComponentType],
        start: Start<Self>,
    ) -> Result<Formula, Flaw> {
        let calls =
            written.calls.iter().map(|call| self.call(call)).collect::<Result<_, Flaw>>()?;
        let components =
            written.components.iter().map(|symbolic::ComponentAtom { filter, var }| {
                let locals = start(self, filter, &types[filter.ty.index()])?;
                Ok(ComponentAtom { ty: filter.ty, locals, var: *var })
            });
        Ok(Formula {
            variables: written.variables.clone(),
            components: components.collect::<Result<_, Flaw>>()?,
            interactions: written.interactions.clone(),
            calls,
            lacks_tables: false,
        })
    }

    fn call(&self, written: &symbolic::Call) -> Result<Call, Flaw> {
        let indices = written.indices.iter().map(|index| match index {
            Index::Value(value) => self.count(value).map(CallIndex::Number),
            &Index::Variable { variable, amount } => Ok(CallIndex::Minus { variable, amount }),
        });
        let indices: Vec<CallIndex> = indices.collect::<Result<_, Flaw>>()?;
        if let (Some(Copies::Between), [_, Index::Value(bound), ..]) =
            (written.copies, &written.indices[..])
            && let [CallIndex::Number(least), CallIndex::Number(most), ..] = indices[..]
            && least > most
        {
            let message = format!("the range {least}..={most} is empty");
            return Err(Flaw::out_of_range(bound.site, message).because(Reason::NoCopies));
        }
        let (predicate, args, after) = (written.predicate, written.args.clone(), written.after);
        Ok(Call { predicate, indices, args, after })
    }

    fn count(&self, written: &Written) -> Result<u32, Flaw> {
        count(self.constant(written)?, written)
    }
}

/// The value of an expression as a number of copies, or as an index.
pub(crate) fn count(count: i64, written: &Written) -> Result<u32, Flaw> {
    if count > limits::INDEX.into() {
        let message = format!("this count is {count}: the limit is {}", limits::INDEX);
        return Err(Flaw::new(ErrorKind::Limit, written.site, message));
    }
    u32::try_from(count).map_err(|_| {
        let message = format!("this count is {count}, which is negative");
        Flaw::out_of_range(written.site, message).because(Reason::NoCopies)
    })
}
