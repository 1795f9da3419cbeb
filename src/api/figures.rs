//! Numbers as people read them.

/// A count with its thousands set apart.
pub(crate) fn grouped(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// A measure that is not negative, to six significant digits or to its last whole one.
pub(crate) fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    match value {
        1e5..1e15 => grouped(value.round() as u64),
        0.0 | 1e-4..1e5 => {
            let text = rounded.to_string();
            let fraction = text.find('.').map_or("", |point| &text[point..]);
            grouped(rounded as u64) + fraction
        }
        _ => format!("{rounded:e}"),
    }
}

/// A share, with as many decimals as it takes to show two digits of it.
pub(crate) fn percent(share: f64) -> String {
    let percent = 100.0 * share;
    let decimals = match percent > 0.0 {
        true => (1.0 - percent.log10().floor()).clamp(1.0, 6.0) as usize,
        false => 1,
    };
    format!("{percent:.decimals$}%")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_short_and_never_round_to_nothing() {
        let values = [
            0.0,
            0.1 + 0.2,
            1234.56789,
            99_999.99,
            12_345_678.9,
            2.5e-9,
            1e300,
        ];
        let expected = [
            "0",
            "0.3",
            "1,234.57",
            "100,000",
            "12,345,679",
            "2.5e-9",
            "1e300",
        ];
        assert_eq!(values.map(figure), expected);
        let expected = ["0.0%", "0.0012%", "0.36%", "12.3%", "100.0%"];
        assert_eq!([0.0, 1.234e-5, 0.00364, 0.1234, 1.0].map(percent), expected);
    }
}
