//! What a successful check covered.

use std::fmt;

use super::law::Law;

/// How a law was checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coverage {
    /// On every case, which proves it for this set.
    Exhaustive,
    /// On the least elements, on those where faults are likely, and on random ones.
    Sampled,
}

/// A law that held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Checked {
    /// The law.
    pub law: Law,
    /// How it was checked.
    pub coverage: Coverage,
    /// The cases that could have broken it. A value and its own clone are none. This is 0 only if an
    /// exhaustive check proved that there are none, or with a caveat that says why none turned up.
    pub cases: u64,
    /// Why the evidence is thin, if it is.
    pub caveat: Option<&'static str>,
}

/// The laws that held. It prints a line for each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    laws: Vec<Checked>,
}

impl Report {
    /// Some laws are checked in two parts, which make one entry.
    pub(super) fn add(&mut self, part: Checked) {
        let Some(checked) = self.laws.iter_mut().find(|checked| checked.law == part.law) else {
            return self.laws.push(part);
        };
        checked.cases += part.cases;
        checked.caveat = checked.caveat.or(part.caveat);
        if part.coverage != Coverage::Exhaustive {
            checked.coverage = part.coverage;
        }
    }

    /// Gives this caveat to each of these laws that has none.
    pub(super) fn doubt(&mut self, laws: &[Law], why: &'static str) {
        for checked in self.laws.iter_mut().filter(|checked| laws.contains(&checked.law)) {
            checked.caveat.get_or_insert(why);
        }
    }

    /// The laws, in the order in which they were checked.
    #[must_use]
    pub fn laws(&self) -> &[Checked] {
        &self.laws
    }

    /// Whether every law was checked on every case.
    #[must_use]
    pub fn is_exhaustive(&self) -> bool {
        self.laws.iter().all(|checked| checked.coverage == Coverage::Exhaustive)
    }

    /// Whether the evidence for some law is thin. Its [`caveat`](Checked::caveat) says why.
    #[must_use]
    pub fn is_thin(&self) -> bool {
        self.laws.iter().any(|checked| checked.caveat.is_some())
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.laws.iter().try_for_each(|Checked { law, coverage, cases, caveat }| {
            match (coverage, caveat) {
                (Coverage::Exhaustive, _) if *cases == 0 => {
                    writeln!(f, "has no case in this set: {law}")
                }
                (Coverage::Exhaustive, _) => writeln!(f, "holds in all {cases} cases: {law}"),
                (_, None) => writeln!(f, "holds in {cases} sampled cases: {law}"),
                (_, Some(why)) => {
                    writeln!(f, "thin evidence, as {why}; holds in {cases} sampled cases: {law}")
                }
            }
        })
    }
}
