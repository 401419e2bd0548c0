//! An exact fraction of a turn.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Result};
use crate::base::integer::gcd;
use crate::base::text::trim;

/// A fraction `f` of a turn, from 0 and below 1, which stands for the complex number `exp(2 pi i f)`.
///
/// ```
/// use multisieve::Phase;
///
/// let phase = Phase::new(-2, 8)?;
/// assert_eq!((phase.to_string(), phase.complex()), ("3/4".to_owned(), (0.0, -1.0)));
/// assert_eq!("3/4".parse(), Ok(phase));
/// # Ok::<(), multisieve::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Phase {
    numerator: u32,
    denominator: u32,
}

impl Phase {
    /// No turn, which is the number 1.
    pub const ZERO: Self = Self { numerator: 0, denominator: 1 };

    /// `numerator / denominator` of a turn, less any whole turns.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] for the denominator 0.
    pub fn new(numerator: i64, denominator: u32) -> Result<Self> {
        let rest = numerator.checked_rem_euclid(denominator.into());
        Ok(Self::of(
            rest.ok_or_else(|| Error::out_of_range("the denominator of a phase", 0, "at least 1"))?
                as u32,
            denominator,
        ))
    }

    /// The phase of a root of unity, as other programs store a character. Its order may be up to 65,536. Six decimals
    /// are enough up to the order 12, and a higher order needs two more for each factor of 10.
    ///
    /// ```
    /// use multisieve::Phase;
    ///
    /// assert_eq!(Phase::from_complex(0.5, -0.866025)?, Phase::new(5, 6)?);
    /// assert!(Phase::from_complex(0.6, 0.8).is_err());
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutOfRange`] for any other number.
    pub fn from_complex(real: f64, imaginary: f64) -> Result<Self> {
        let turn = imaginary.atan2(real) / std::f64::consts::TAU;
        // Every number is near some fraction, so a large denominator has to fit closely.
        let fits = |&denominator: &u32| {
            let (parts, denominator) = (turn * f64::from(denominator), f64::from(denominator));
            (parts - parts.round()).abs() / denominator <= (3e-5 / denominator.powi(2)).min(2e-7)
        };
        match (1..=1 << 16).find(fits).filter(|_| (real.hypot(imaginary) - 1.0).abs() <= 1e-6) {
            Some(denominator) => {
                Self::new((turn * f64::from(denominator)).round() as i64, denominator)
            }
            None => Err(Error::out_of_range(
                "a character",
                format_args!("{real}{imaginary:+}i"),
                "a root of unity, with all the digits that you have",
            )),
        }
    }

    /// The numerator and the denominator, in lowest terms.
    #[must_use]
    pub fn fraction(self) -> (u32, u32) {
        (self.numerator, self.denominator)
    }

    /// The real and the imaginary part. They are exact for quarter turns.
    #[must_use]
    #[inline]
    pub fn complex(self) -> (f64, f64) {
        match self.fraction() {
            (0, _) => (1.0, 0.0),
            (_, 2) => (-1.0, 0.0),
            (quarters, 4) => (0.0, 2.0 - f64::from(quarters)),
            (numerator, denominator) => {
                let (sine, cosine) = (std::f64::consts::TAU * f64::from(numerator)
                    / f64::from(denominator))
                .sin_cos();
                (cosine, sine)
            }
        }
    }

    /// `numerator` is below `denominator`.
    pub(crate) fn of(numerator: u32, denominator: u32) -> Self {
        let common = gcd(numerator.into(), denominator.into()) as u32;
        Self { numerator: numerator / common, denominator: denominator / common }
    }
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&if self.numerator == 0 {
            "0".to_owned()
        } else {
            format!("{}/{}", self.numerator, self.denominator)
        })
    }
}

impl fmt::Debug for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Phase {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        let (numerator, denominator) =
            input.split_once('/').map_or((input, None), |(above, below)| (above, Some(below)));
        match (trim(numerator).parse(), denominator.map(|below| trim(below).parse())) {
            (Ok(0), None) => Ok(Self::ZERO),
            (Ok(_), None) => Err(Error::ambiguous(
                input,
                "a whole number may be whole turns, a momentum or a sign. Write a fraction of a turn, such as 0, 1/2 or 3/8",
            )),
            (Ok(numerator), Some(Ok(denominator))) => Self::new(numerator, denominator),
            _ => Err(Error::parse(input, "a phase is a fraction of a turn, such as 0, 1/2 or 3/8")),
        }
    }
}
