//! Interaction types: the values for which their participants can move together.

use std::collections::BTreeSet;

use super::valuations::{Slot, for_each_valuation, valuations};
use super::{Flaw, Reason, Tabulator};
use crate::limits;
use crate::system::symbolic::{Interaction, Written};
use crate::system::{Case, ComponentType, InteractionType, LabelId};
use crate::tuning::cost;

pub(super) fn without_cases(written: &Interaction) -> InteractionType {
    InteractionType {
        name: written.name.clone(),
        doc: written.doc.clone(),
        ports: written.ports.clone(),
        parts: written.parts.clone(),
        values: written.values.clone(),
        cases: Vec::new(),
    }
}

impl Tabulator<'_, '_> {
    pub(super) fn interaction(
        &mut self,
        written: &Interaction,
        types: &[ComponentType],
    ) -> Result<InteractionType, Flaw> {
        let (mut ty, domains) = (without_cases(written), self.offered(written, types)?);
        let ranges: Vec<_> = domains
            .iter()
            .enumerate()
            .map(|(at, d)| Slot { at, low: 0, high: d.len() as i64 - 1 })
            .collect();
        match valuations(&ranges) {
            0 => return Ok(ty),
            count @ ..=limits::COMBINATIONS => {
                self.cost.spend(written.site, count, cost::INTERACTION_CASE * ty.parts.len())?;
            }
            _ => {
                let what = "combinations of values";
                return Err(Flaw::limit(written.site, what, limits::COMBINATIONS));
            }
        }
        for_each_valuation(&ranges, &mut vec![0; ranges.len()], |ranks| {
            let values: Vec<u16> =
                domains.iter().zip(ranks).map(|(d, &rank)| d[rank as usize]).collect();
            let labels = written.parts.iter().map(|part| {
                let carried: Vec<u16> = part.values.iter().map(|&value| values[value]).collect();
                let label = types[part.ty.index()].behaviour.label(part.port, &carried);
                (label != LabelId::ABSENT || !part.role.is_single()).then_some(label)
            });
            ty.cases.extend(labels.collect::<Option<_>>().map(|labels| Case { values, labels }));
            Ok::<(), Flaw>(())
        })?;
        Ok(ty)
    }

    /// For each value, the numbers for which every single participant that has it has some move.
    fn offered(
        &mut self,
        written: &Interaction,
        types: &[ComponentType],
    ) -> Result<Vec<Vec<u16>>, Flaw> {
        let fixed =
            written.fixed.iter().map(|fixed| fixed.as_ref().map(|it| self.fixed(it)).transpose());
        let mut domains: Vec<Option<BTreeSet<u16>>> = fixed.collect::<Result<_, Flaw>>()?;
        for part in written.parts.iter().filter(|part| part.role.is_single()) {
            let behaviour = &types[part.ty.index()].behaviour;
            let labels = behaviour.labels_of(part.port);
            self.cost.spend(written.site, labels.clone().count(), 8 * part.values.len())?;
            for (position, &value) in part.values.iter().enumerate() {
                let offered =
                    labels.clone().map(|l| behaviour.labels()[l.index()].values[position]);
                let known = domains[value].take();
                domains[value] = Some(
                    offered.filter(|v| known.as_ref().is_none_or(|k| k.contains(v))).collect(),
                );
            }
        }
        Ok(domains.into_iter().map(|domain| Vec::from_iter(domain.unwrap_or_default())).collect())
    }

    fn fixed(&self, written: &Written) -> Result<BTreeSet<u16>, Flaw> {
        let value = self.constant(written)?;
        let carried = u16::try_from(value).map_err(|_| {
            let message =
                format!("`{}` is {value}, and a port carries 0 to {}", written.text, u16::MAX);
            let reason = if value < 0 { Reason::Wrong } else { Reason::TooLarge };
            Flaw::out_of_range(written.site, message).because(reason)
        })?;
        Ok(BTreeSet::from([carried]))
    }
}
