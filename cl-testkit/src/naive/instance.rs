//! An instance, and a numbering of its components on which isomorphic ones agree.

/// A finite architecture.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instance {
    /// Each component's type, and the local states that it may start in, in order.
    pub components: Vec<(usize, Vec<usize>)>,
    /// Each interaction's type and participants.
    pub interactions: Vec<(usize, Vec<usize>)>,
}

impl Instance {
    /// The number of components.
    pub fn size(&self) -> usize {
        self.components.len()
    }

    /// The type of a component.
    pub fn type_of(&self, component: usize) -> usize {
        self.components[component].0
    }

    /// The components of a type.
    pub fn of_type(&self, ty: usize) -> Vec<usize> {
        (0..self.size()).filter(|&c| self.type_of(c) == ty).collect()
    }

    /// A canonical form: two instances have the same one exactly if they are isomorphic. If
    /// `ordered`, the isomorphism must keep the order of the components.
    pub fn form(&self, ordered: bool) -> Self {
        if ordered {
            self.renumbered(&(0..self.size()).collect::<Vec<_>>())
        } else {
            self.canonical()
        }
    }

    /// The least of the renumberings that sort the components by their types, starts and roles.
    fn canonical(&self) -> Self {
        let keys: Vec<_> = (0..self.size()).map(|c| (&self.components[c], self.roles(c))).collect();
        let mut sorted: Vec<_> = keys.iter().collect();
        sorted.sort();
        let mut orders: Vec<Vec<usize>> = vec![Vec::new()];
        for wanted in sorted {
            let longer = orders.iter().flat_map(|order| {
                let free = (0..self.size()).filter(|c| keys[*c] == *wanted && !order.contains(c));
                // Of components that can be swapped, as the spokes of a star can, one stands for all.
                let free: Vec<usize> = free.collect();
                let is_new = |&c: &usize| !free.iter().any(|&d| d < c && self.can_swap(c, d));
                let longer =
                    free.iter().copied().filter(is_new).map(|c| [&order[..], &[c]].concat());
                longer.collect::<Vec<_>>()
            });
            orders = longer.collect();
        }
        orders.iter().map(|order| self.renumbered(order)).min().expect("some order sorts them")
    }

    /// Whether swapping two components leaves the interactions as they are.
    fn can_swap(&self, a: usize, b: usize) -> bool {
        let swapped = |&c: &usize| if c == a || c == b { a + b - c } else { c };
        (self.interactions.iter()).all(|(ty, args)| {
            self.interactions.contains(&(*ty, args.iter().map(swapped).collect()))
        })
    }

    /// The interaction types and positions at which the component takes part.
    fn roles(&self, component: usize) -> Vec<(usize, usize)> {
        let mut roles = Vec::new();
        for (ty, args) in &self.interactions {
            roles.extend((0..args.len()).filter(|&at| args[at] == component).map(|at| (*ty, at)));
        }
        roles.sort_unstable();
        roles
    }

    fn renumbered(&self, order: &[usize]) -> Self {
        let number =
            |old: &usize| order.iter().position(|c| c == old).expect("it is a permutation");
        let mut interactions: Vec<(usize, Vec<usize>)> = self
            .interactions
            .iter()
            .map(|(ty, args)| (*ty, args.iter().map(number).collect()))
            .collect();
        interactions.sort();
        Self {
            components: order.iter().map(|&c| self.components[c].clone()).collect(),
            interactions,
        }
    }
}
