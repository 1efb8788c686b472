//! Data: constants, enums, and the variables of a component.

use std::fmt;

use super::ids::EnumId;

/// `enum Line { Invalid, Shared }`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Enum {
    /// Its name.
    pub name: String,
    /// The names of its values. There is at least one.
    pub values: Vec<String>,
}

/// `const SIZE = 4;`, with the value that it has in this system.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constant {
    /// Its name.
    pub name: String,
    /// Its type.
    pub kind: Kind,
    /// Its value, as [`Kind`] numbers them.
    pub value: i64,
}

/// The type of an expression. Every value is stored as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// 0 for `false`, and 1 for `true`.
    Bool,
    /// The number itself.
    Number,
    /// The value's position in the enum.
    Enum(EnumId),
}

/// The values that a variable may have: `low..=high`, which is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Domain {
    /// Their type.
    pub kind: Kind,
    /// The least.
    pub low: u16,
    /// The greatest.
    pub high: u16,
}

impl Domain {
    /// The number of values.
    pub fn count(self) -> usize {
        usize::from(self.high - self.low) + 1
    }

    /// The values, in increasing order.
    pub fn values(self) -> std::ops::RangeInclusive<u16> {
        self.low..=self.high
    }
}

/// `var free: 0..=4 = 4;`. A [`Variable`](super::Variable) is one of a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Its name.
    pub name: String,
    /// Its values.
    pub domain: Domain,
    /// Its declared start, or `None` if it starts at any value.
    pub start: Option<u16>,
    /// By how much the number of a local state grows when this variable grows by 1.
    pub stride: usize,
}

/// A value as people read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value<'a> {
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number(i64),
    /// The name of an enum's value, without that of the enum.
    Name(&'a str),
}

impl Kind {
    /// What a stored number of this type stands for, among these enums.
    pub fn read(self, enums: &[Enum], value: i64) -> Value<'_> {
        match self {
            Self::Bool => Value::Bool(value != 0),
            Self::Number => Value::Number(value),
            Self::Enum(id) => Value::Name(&enums[id.index()].values[value as usize]),
        }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Number(value) => value.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}
