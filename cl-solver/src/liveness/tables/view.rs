//! The markings of the sample that are within a limit, on which a claim costs a few lookups.

use std::borrow::Cow;

use cl_core::lower::Steps;
use cl_core::system::{LocalId, LocalSet, Pattern};

use super::instance::{Placement, SampledInstance, bit};
use crate::budget::{Exhausted, Meter};
use crate::liveness::certificate::{Binding, Bounds, Role, Side, SlotName, StepName, Subject};
use crate::liveness::limit::Limit;

/// It caches what it has worked out for the latest limit, so it must be reset when the sample grows.
#[derive(Default)]
pub(super) struct View {
    binding: Option<Binding>,
    /// For that binding, by instance of the sample.
    placements: Vec<Vec<Placement>>,
    roles: Option<Vec<Bounds>>,
    /// For those roles. None is without markings.
    groups: Vec<Group>,
}

/// The markings within the limit of one instance, with one way of pinning its components.
struct Group {
    /// The position of the instance in the sample.
    position: usize,
    role_of: Vec<Role>,
    markings: Vec<u32>,
}

impl View {
    /// Selects the markings within this limit, unless they are selected already.
    pub fn focus(
        &mut self,
        limit: &Limit,
        pattern: &Pattern,
        sample: &[SampledInstance],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let types: Vec<_> = limit.pinned().map(|role| limit.roles[role].ty).collect();
        let of_binding = &types[..limit.binding.iter().max().map_or(0, |last| last + 1)];
        if self.binding.as_ref() != Some(&limit.binding) {
            let placements = sample
                .iter()
                .map(|each| each.placements(pattern, &limit.binding, of_binding, meter));
            self.placements = placements.collect::<Result<_, _>>()?;
            (self.binding, self.roles) = (Some(limit.binding.clone()), None);
        }
        if self.roles.as_ref() == Some(&limit.roles) {
            return Ok(());
        }
        (self.roles, self.groups) = (None, Vec::new());
        for (at, (sampled, placements)) in sample.iter().zip(&self.placements).enumerate() {
            let mut placements = Cow::Borrowed(&placements[..]);
            for bounds in &limit.roles[limit.pinned().start + of_binding.len()..] {
                let allows = |local, enabled| bounds.allows(local, enabled);
                placements = sampled.pin(&placements, bounds.ty, allows, meter)?.into();
            }
            for Placement { pinned, markings } in placements.iter() {
                let (role_of, mut markings) = (roles_of(sampled, pinned, limit), markings.clone());
                let others = (0..role_of.len()).filter(|c| !pinned.contains(c));
                for c in pinned[..of_binding.len()].iter().copied().chain(others) {
                    meter.tick(1 + markings.len() / 3)?;
                    let bounds = &limit.roles[role_of[c]];
                    markings.retain(|&at| {
                        bounds.allows(sampled.marking(at)[c], sampled.enabled(at)[c])
                    });
                }
                if !markings.is_empty() {
                    self.groups.push(Group { position: at, role_of, markings });
                }
            }
        }
        self.roles = Some(limit.roles.clone());
        Ok(())
    }

    pub fn has_marking(&self) -> bool {
        !self.groups.is_empty()
    }

    /// Those local states `among` these in which a marking has the subject.
    pub fn seen(
        &self,
        limit: &Limit,
        subject: &Subject,
        among: &LocalSet,
        sample: &[SampledInstance],
        meter: &mut Meter,
    ) -> Result<LocalSet, Exhausted> {
        let mut seen = Seen { among, found: LocalSet::default(), missing: among.len() };
        let (role, barred) = match *subject {
            Subject::Member(role) => (role, 0),
            Subject::Waiting(role) => (role, bit(Steps::OwnedAndDue)),
            Subject::In(ref name, slot_name, side) => {
                self.see_step(limit, (name, slot_name, side), &mut seen, sample, meter)?;
                return Ok(seen.found);
            }
        };
        for Group { position, role_of, markings } in &self.groups {
            let sampled = &sample[*position];
            for component in (0..role_of.len()).filter(|&c| role_of[c] == role) {
                meter.tick(1 + markings.len() / 3)?;
                for &at in
                    markings.iter().filter(|&&at| sampled.enabled(at)[component] & barred == 0)
                {
                    seen.note(sampled.marking(at)[component]);
                }
            }
            if seen.missing == 0 {
                break;
            }
        }
        Ok(seen.found)
    }

    fn see_step(
        &self,
        limit: &Limit,
        (name, slot_name, side): (&StepName, SlotName, Side),
        seen: &mut Seen,
        sample: &[SampledInstance],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let Some((step, subject)) = limit.find(name, slot_name) else { return Ok(()) };
        let step = &limit.steps[step];
        let ends: Vec<LocalSet> = step.slots.iter().map(|slot| limit.ends(slot, side)).collect();
        for Group { position, role_of, markings } in &self.groups {
            let sampled = &sample[*position];
            meter.tick(1 + sampled.links[step.transition].len() / 2)?;
            for link in &sampled.links[step.transition] {
                if link.singles.iter().zip(&step.slots).any(|(&c, slot)| role_of[c] != slot.role) {
                    continue;
                }
                // Each component that takes part, with its slot.
                let mut takers: Vec<(usize, usize)> =
                    link.singles.iter().copied().zip(0..).collect();
                for (at, slot) in step.slots.iter().enumerate().skip(link.singles.len()) {
                    let crowd = (0..role_of.len())
                        .filter(|c| role_of[*c] == slot.role && !link.singles.contains(c));
                    takers.extend(crowd.map(|c| (c, at)));
                }
                meter.tick(5 + markings.len() / 2)?;
                for marking in markings.iter().map(|&at| sampled.marking(at)) {
                    if takers.iter().all(|&(c, slot)| ends[slot].contains(marking[c])) {
                        takers
                            .iter()
                            .filter(|taker| taker.1 == subject)
                            .for_each(|&(c, _)| seen.note(marking[c]));
                    }
                }
                if seen.missing == 0 {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

fn roles_of(sampled: &SampledInstance, pinned: &[usize], limit: &Limit) -> Vec<Role> {
    let mut roles: Vec<Role> = sampled.instance.components().iter().map(|c| c.ty.index()).collect();
    pinned.iter().zip(limit.pinned()).for_each(|(&component, role)| roles[component] = role);
    roles
}

struct Seen<'a> {
    among: &'a LocalSet,
    found: LocalSet,
    missing: usize,
}

impl Seen<'_> {
    #[inline]
    fn note(&mut self, local: LocalId) {
        if self.among.contains(local) && self.found.insert(local) {
            self.missing -= 1;
        }
    }
}

impl Bounds {
    #[inline]
    fn allows(&self, local: LocalId, enabled: u64) -> bool {
        let is_disabled = |(steps, locals): &(Steps, LocalSet)| {
            enabled & bit(*steps) == 0 || !locals.contains(local)
        };
        self.locals.contains(local) && self.disabled.iter().all(is_disabled)
    }
}
