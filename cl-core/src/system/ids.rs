//! Index newtypes, so that a state is never taken for a port.

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($repr:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name($repr);

        impl $name {
            #[doc(hidden)]
            #[inline]
            pub const fn new(index: usize) -> Self {
                assert!(index <= <$repr>::MAX as usize, "the input limits keep every index in range");
                Self(index as $repr)
            }

            /// The position, from 0, in the list that this indexes.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

/// Lets each id index the list that it points into.
macro_rules! index_by {
    (
        $owner:ty, |$this:ident| $lists:expr;
        $($(#[$attribute:meta])* $id:ty => $list:ident: $item:ty),*
    ) => {$(
        $(#[$attribute])*
        impl std::ops::Index<$id> for $owner {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                let $this = self;
                &$lists.$list[id.index()]
            }
        }
    )*};
}
pub(crate) use {ids, index_by};

ids! {
    /// A component type of a system.
    ComponentTypeId(u32);
    /// An interaction type of a system.
    InteractionTypeId(u32);
    /// A predicate of a system.
    PredicateId(u32);
    /// A rule of a system.
    RuleId(u32);
    /// A state of one component type.
    StateId(u8);
    /// A local state of one component type: its state, and the values of its variables.
    LocalId(u16);
    /// A port of one component type with values for it, or its internal steps.
    LabelId(u32);
    /// An enum of a system.
    EnumId(u32);
    /// A port of one component type.
    PortId(u8);
    /// A variable of one formula.
    Var(u32);
}
