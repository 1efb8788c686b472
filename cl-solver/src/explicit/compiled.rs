//! An instance with the tables that its search reads.

use cl_core::instance::{Component, Instance, Interaction};
use cl_core::system::{InteractionTypeId, LabelId, LocalId, LocalMove};
use rustc_hash::FxHashMap;

use super::cases::{CaseIndex, FEW_CASES};
use super::layout::Layout;
use super::rules::Rules;
use super::scopes::Scopes;
use super::symmetry::{Scratch, Symmetry};
use crate::budget::{Exhausted, Meter};

#[derive(Debug)]
pub(super) struct Compiled {
    pub instance: Instance,
    pub layout: Layout,
    pub symmetry: Symmetry,
    pub rules: Rules,
    pub scopes: Scopes,
    pub cases: FxHashMap<InteractionTypeId, CaseIndex>,
    /// Its memory, and that of the other tables of a search that do not grow.
    pub bytes: usize,
}

impl Compiled {
    /// `symmetry` says whether the property and the caller allow it. The tables suit markings that
    /// are like `start`, or else like the first start.
    pub fn new(
        instance: Instance,
        start: Option<&[LocalId]>,
        symmetry: bool,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let (system, size, interactions) =
            (instance.system(), instance.size(), instance.interactions());
        let ports: usize = interactions.iter().map(|i| i.components.len()).sum();
        let mut bytes = size * 2 * size_of::<Component>()
            + (0..size).map(|c| 80 + instance.local_starts(c).bytes()).sum::<usize>()
            + interactions.len() * 2 * size_of::<Interaction>()
            + ports * 16;
        let most_for_rules = Rules::most_bytes(&instance);
        meter.hold(0, bytes + most_for_rules)?;
        meter.tick(100 + 3 * (size + ports))?;
        let mut types: Vec<InteractionTypeId> = interactions.iter().map(|i| i.ty).collect();
        types.sort_unstable();
        types.dedup();

        let layout = Layout::new(&instance);
        let symmetry = match symmetry && !types.iter().any(|&ty| system[ty].uses_order()) {
            true => Symmetry::new(&instance, &layout),
            false => Symmetry::default(),
        };
        let scopes = Scopes::new(&instance, &types, meter)?;
        bytes += scopes.bytes();
        let mut cases = FxHashMap::default();
        for &ty in types.iter().filter(|&&ty| system[ty].cases.len() > FEW_CASES) {
            if let Some(index) = CaseIndex::new(&instance, &system[ty], &scopes, meter)? {
                bytes += index.bytes();
                meter.hold(0, bytes + most_for_rules)?;
                cases.insert(ty, index);
            }
        }
        let mut base = match start {
            Some(start) => layout.pack(start.iter().copied()),
            None => layout.pack((0..size).filter_map(|c| instance.local_starts(c).first())),
        };
        symmetry.sort(&mut base, &mut Scratch::default());
        let rules = Rules::new(&instance, &layout, base);
        bytes += rules.bytes();
        Ok(Self { instance, layout, symmetry, rules, scopes, cases, bytes })
    }

    /// The moves with this label that a component has in the marking.
    #[inline]
    pub fn moves(&self, component: usize, label: LabelId, marking: &[u64]) -> &[LocalMove] {
        let local = self.layout.fields[component].get(marking);
        self.instance.type_of(component).behaviour.moves_from(label, local)
    }

    /// Whether a source only does what an earlier one does with like components.
    #[inline]
    pub fn repeats(&self, source: usize, marking: &[u64]) -> bool {
        let has_twin = |c: usize| self.symmetry.twin(c, marking).is_some();
        match self.instance.interactions().get(source) {
            Some(atom) => atom.components.iter().any(|&c| has_twin(c)),
            None => has_twin(source - self.instance.interactions().len()),
        }
    }
}
