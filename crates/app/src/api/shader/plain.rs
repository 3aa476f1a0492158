//! The shader operations on plain numbers: the same rules, in Lua's double precision.

use scanlua_pipeline::shader::Op;

pub(super) fn evaluate(op: Op, [a, b, c]: [f64; 3]) -> f64 {
    match op {
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a * b,
        Op::Div => a / b,
        Op::Mod => a - b * (a / b).floor(),
        Op::Neg => -a,
        Op::Pow => libm::pow(a, b),
        Op::Sin => libm::sin(a),
        Op::Cos => libm::cos(a),
        // Adding 0 takes the sign from -0, as a shader ignores it.
        Op::Atan => libm::atan2(a + 0.0, b + 0.0),
        Op::Abs => a.abs(),
        Op::Sign => f64::from(a > 0.0) - f64::from(a < 0.0),
        Op::Floor => a.floor(),
        Op::Fract => a - a.floor(),
        Op::Sqrt => a.sqrt(),
        Op::Exp => libm::exp(a),
        Op::Log => libm::log(a),
        Op::Min => min(a, b),
        Op::Max => max(a, b),
        Op::Clamp => min(max(a, b), c),
        Op::Mix => a * (1.0 - c) + b * c,
        Op::Step => 1.0 - f64::from(b < a),
        Op::Smoothstep => {
            let t = min(max((c - a) / (b - a), 0.0), 1.0);
            t * t * (3.0 - 2.0 * t)
        }
        _ => unreachable!("sl has no {op:?}"),
    }
}

// `f64::min` and `f64::max` choose between 0 and -0 differently from one processor to the next.
fn min(a: f64, b: f64) -> f64 {
    if a < b || b.is_nan() { a } else { b }
}

fn max(a: f64, b: f64) -> f64 {
    if a > b || b.is_nan() { a } else { b }
}
