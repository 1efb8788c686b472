//! The interactions that name each component.

use cl_core::instance::Instance;

#[derive(Debug)]
pub(super) struct Incidence {
    /// Where the interactions of each component start, and then where the last ones end.
    starts: Vec<u32>,
    interactions: Vec<u32>,
}

impl Incidence {
    /// Lists only the interactions that are `wanted`.
    pub fn new(instance: &Instance, wanted: impl Iterator<Item = usize>) -> Self {
        let mut pairs: Vec<(u32, u32)> = Vec::new();
        for index in wanted {
            let components = &instance.interactions()[index].components;
            pairs.extend(components.iter().map(|&c| (c as u32, index as u32)));
        }
        pairs.sort_unstable();
        pairs.dedup();
        let mut starts = vec![0; instance.size() + 1];
        pairs.iter().for_each(|&(c, _)| starts[c as usize + 1] += 1);
        (1..starts.len()).for_each(|c| starts[c] += starts[c - 1]);
        Self { starts, interactions: pairs.iter().map(|pair| pair.1).collect() }
    }

    /// In increasing order.
    pub fn of(&self, component: usize) -> &[u32] {
        &self.interactions[self.starts[component] as usize..self.starts[component + 1] as usize]
    }
}
