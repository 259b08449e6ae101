//! A TOML file whose values remember their lines.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;

use serde_json::{Number, Value};
use toml::de::{DeTable, DeValue};

use super::syntax;
use crate::Problem;
use crate::problem::excerpt;

pub(super) struct Document<'a> {
    file: &'a Path,
    text: &'a str,
    top: DeTable<'a>,
}

impl<'a> Document<'a> {
    pub(super) fn parse(file: &'a Path, text: &'a str) -> Result<Self, Problem> {
        let mut document = Self { file, text, top: DeTable::new() };
        match DeTable::parse(text) {
            Ok(top) => document.top = top.into_inner(),
            Err(error) => {
                let offset = error.span().map_or(0, |span| span.start);
                let problem = syntax::explain(error.message(), document.line(offset).1);
                return Err(document.blame(offset, problem));
            }
        }
        Ok(document)
    }

    pub(super) fn top(&self) -> Table<'_> {
        Table { document: self, items: &self.top, header: None }
    }

    /// The number and text of the line at `offset`. This takes linear time, so it is for errors.
    fn line(&self, offset: usize) -> (usize, &str) {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let start = before.rfind('\n').map_or(0, |end| end + 1);
        (before.matches('\n').count() + 1, self.text[start..].lines().next().unwrap_or_default())
    }

    fn blame(&self, offset: usize, problem: Problem) -> Problem {
        let (number, line) = self.line(offset);
        problem.on_line(self.file, number, line)
    }
}

pub(super) struct Table<'a> {
    document: &'a Document<'a>,
    items: &'a DeTable<'a>,
    /// `None` for the top of the file.
    header: Option<Field<'a>>,
}

impl<'a> Table<'a> {
    /// In the order of the file.
    pub(super) fn fields(&self) -> impl Iterator<Item = Field<'a>> {
        self.items.iter().map(|(key, value)| Field {
            document: self.document,
            key: key.get_ref(),
            value: value.get_ref(),
            offset: key.span().start,
        })
    }

    pub(super) fn get(&self, key: &str) -> Option<Field<'a>> {
        self.fields().find(|field| field.key == key)
    }

    /// A field that must be there. `example` is a line that would do.
    pub(super) fn require(&self, key: &str, example: &str) -> Result<Field<'a>, Problem> {
        self.get(key).ok_or_else(|| self.lacks(&format!("`{key}`")).help(format!("add {example}")))
    }

    /// The problem that this table has no `thing`.
    pub(super) fn lacks(&self, thing: &str) -> Problem {
        match &self.header {
            Some(header) => header.problem(format!("this `{}` has no {thing}", header.key)),
            None => Problem::new(format!("{} has no {thing}", self.document.file.display())),
        }
    }

    /// Places `problem` on the line of `key`, or else on the table's own.
    pub(super) fn blame_key(&self, key: &str, problem: Problem) -> Problem {
        match self.get(key).or(self.header) {
            Some(field) => field.blame(problem),
            None => problem,
        }
    }
}

/// A key with its value.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    document: &'a Document<'a>,
    pub(super) key: &'a str,
    value: &'a DeValue<'a>,
    offset: usize,
}

impl<'a> Field<'a> {
    pub(super) fn line_number(&self) -> usize {
        self.document.line(self.offset).0
    }

    pub(super) fn blame(&self, problem: Problem) -> Problem {
        self.document.blame(self.offset, problem)
    }

    pub(super) fn problem(&self, cause: impl Into<String>) -> Problem {
        self.blame(Problem::new(cause))
    }

    pub(super) fn text(&self) -> Result<&'a str, Problem> {
        self.value.as_str().ok_or_else(|| self.must_be("text").help("put it in double quotes"))
    }

    pub(super) fn number<N>(&self, range: RangeInclusive<N>) -> Result<N, Problem>
    where
        N: TryFrom<i128> + PartialOrd + Display,
    {
        let number = self.integer().and_then(|number| N::try_from(number).ok());
        number.filter(|number| range.contains(number)).ok_or_else(|| {
            let help = match self.value {
                DeValue::String(_) => "write it in half-width digits, without quotes",
                DeValue::Float(_) => "write it without a point or an exponent",
                _ => "choose a number in that range",
            };
            self.must_be(&format!("a whole number from {} to {}", range.start(), range.end()))
                .help(help)
        })
    }

    pub(super) fn truth(&self) -> Result<bool, Problem> {
        self.value
            .as_bool()
            .ok_or_else(|| self.must_be("true or false").help("write it without quotes"))
    }

    /// The items of a list. Any other value is a list of one.
    pub(super) fn items(&self) -> Vec<Self> {
        let Some(items) = self.value.as_array() else { return vec![*self] };
        items
            .iter()
            .map(|item| Self { value: item.get_ref(), offset: item.span().start, ..*self })
            .collect()
    }

    pub(super) fn table(&self) -> Result<Table<'a>, Problem> {
        let help = || format!("write a line `[{}]`, and its keys below it", self.key);
        self.as_table().ok_or_else(|| self.must_be("a table").help(help()))
    }

    /// The tables of a repeated `[[key]]`.
    pub(super) fn tables(&self) -> Result<Vec<Table<'a>>, Problem> {
        let wrong = || {
            let help = format!("begin each with a line `[[{}]]`, in double brackets", self.key);
            self.must_be("a list of tables").help(help)
        };
        self.value.as_array().ok_or_else(wrong)?;
        self.items().iter().map(|item| item.as_table().ok_or_else(wrong)).collect()
    }

    pub(super) fn json(&self) -> Result<Value, Problem> {
        let value = match self.value {
            DeValue::String(text) => Some(text.as_ref().into()),
            DeValue::Boolean(truth) => Some((*truth).into()),
            DeValue::Integer(_) => self.integer().and_then(Number::from_i128).map(Value::Number),
            DeValue::Float(number) => {
                number.as_str().parse().ok().and_then(Number::from_f64).map(Value::Number)
            }
            DeValue::Datetime(_) => None,
            DeValue::Array(items) => {
                let items = items.iter().map(|item| Self { value: item.get_ref(), ..*self }.json());
                Some(items.collect::<Result<_, _>>()?)
            }
            DeValue::Table(_) => {
                let pair = |field: Field<'a>| Ok((field.key, field.json()?));
                Some(self.table()?.fields().map(pair).collect::<Result<_, Problem>>()?)
            }
        };
        value.ok_or_else(|| {
            self.problem(format!("`{}` has a value that no setting can have", excerpt(self.key)))
                .help("settings hold no dates, and no numbers that are infinite or beyond 64 bits")
        })
    }

    fn integer(&self) -> Option<i128> {
        let integer = self.value.as_integer()?;
        i128::from_str_radix(integer.as_str(), integer.radix()).ok()
    }

    fn as_table(&self) -> Option<Table<'a>> {
        Some(Table { document: self.document, items: self.value.as_table()?, header: Some(*self) })
    }

    fn must_be(&self, what: &str) -> Problem {
        self.problem(format!("`{}` must be {what}", self.key))
    }
}
