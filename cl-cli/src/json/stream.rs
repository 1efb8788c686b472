//! JSON whose long lists are written an item at a time, since a trace can have millions of steps.

use std::io::{self, Write};

use serde_json::Value;

pub enum Json<'a> {
    Whole(Value),
    List(Box<dyn Iterator<Item = Json<'a>> + 'a>),
    Object(Vec<(String, Json<'a>)>),
}

impl<'a> Json<'a> {
    pub fn list<T: Into<Self>>(items: impl Iterator<Item = T> + 'a) -> Self {
        Self::List(Box::new(items.map(|item| item.into())))
    }

    /// This object, with one more field at its end.
    pub fn with(self, name: &str, value: impl Into<Self>) -> Self {
        let mut fields = match self {
            Self::Object(fields) => fields,
            Self::Whole(Value::Object(all)) => {
                all.into_iter().map(|(k, v)| (k, v.into())).collect()
            }
            _ => unreachable!("only an object has fields"),
        };
        fields.push((name.to_owned(), value.into()));
        Self::Object(fields)
    }

    pub fn write(self, out: &mut dyn Write) -> io::Result<()> {
        let comma = |index: usize| if index == 0 { "" } else { "," };
        match self {
            Self::Whole(value) => Ok(serde_json::to_writer(out, &value)?),
            Self::List(items) => {
                out.write_all(b"[")?;
                for (index, item) in items.enumerate() {
                    out.write_all(comma(index).as_bytes())?;
                    item.write(out)?;
                }
                out.write_all(b"]")
            }
            Self::Object(fields) => {
                out.write_all(b"{")?;
                for (index, (name, value)) in fields.into_iter().enumerate() {
                    write!(out, "{}{}:", comma(index), Value::from(name))?;
                    value.write(out)?;
                }
                out.write_all(b"}")
            }
        }
    }
}

impl From<Value> for Json<'_> {
    fn from(value: Value) -> Self {
        Self::Whole(value)
    }
}

impl From<Option<Self>> for Json<'_> {
    fn from(value: Option<Self>) -> Self {
        value.unwrap_or(Self::Whole(Value::Null))
    }
}
