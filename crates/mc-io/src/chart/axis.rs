//! An axis: its range, and where its ticks go.

pub(super) struct Axis {
    logarithmic: bool,
    low: f64,
    high: f64,
    /// Values to mark, in the data's units.
    pub(super) ticks: Vec<f64>,
}

impl Axis {
    /// An axis that covers the values that it [can show](shows).
    pub(super) fn over(values: impl Iterator<Item = f64>, logarithmic: bool) -> Self {
        let mapped = values.map(|value| if logarithmic { value.log10() } else { value });
        let (low, high) =
            mapped.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if low <= high { (low, high) } else { (0.0, 1.0) };
        let margin = if high - low > 1e-9 * high.abs() { 0.04 * (high - low) } else { (0.1 * high.abs()).max(0.5) };
        let (low, high) = (low - margin, high + margin);

        let ticks = match (logarithmic, high - low) {
            (false, _) => round_steps(low, high, 0.0),
            (true, 2.5..) => round_steps(low, high, 1.0).into_iter().map(|power| 10f64.powf(power)).collect(),
            (true, 0.8..) => {
                let marks = (low.floor() as i32..=high.ceil() as i32)
                    .flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
                marks.filter(|mark| (low..=high).contains(&mark.log10())).collect()
            }
            (true, _) => round_steps(10f64.powf(low), 10f64.powf(high), 0.0),
        };
        Self { logarithmic, low, high, ticks }
    }

    /// Where a value lies, from 0 to 1.
    pub(super) fn place(&self, value: f64) -> f64 {
        (if self.logarithmic { value.log10() } else { value } - self.low) / (self.high - self.low)
    }
}

pub(super) fn shows(value: f64, logarithmic: bool) -> bool {
    value.is_finite() && (!logarithmic || value > 0.0)
}

/// Up to seven multiples of a round step, which is at least `least`.
fn round_steps(low: f64, high: f64, least: f64) -> Vec<f64> {
    let rough = ((high - low) / 6.5).max(least);
    let power = 10f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|&step| step >= rough).unwrap_or(10.0 * power);
    (0..8).map(|index| ((low / step).ceil() + f64::from(index)) * step).take_while(|&tick| tick <= high).collect()
}

/// A tick's value, without the rounding error of its computation.
pub(super) fn label(tick: f64) -> String {
    let clean: f64 = format!("{tick:.9e}").parse().unwrap_or(tick);
    if clean == 0.0 || (1e-3..1e5).contains(&clean.abs()) { format!("{}", clean + 0.0) } else { format!("{clean:e}") }
}
