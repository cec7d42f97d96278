//! Compares what the release promised, and not what may rightly change.

use serde_json::Value;

/// Hardware may get faster or slower by so much. It is far less than any scan period of the inputs.
const LATENCY_MS: f64 = 0.05;
/// Speeds, sizes and wording. These keys must stay, with values of the same type.
const FREE_KEYS: [&str; 15] = [
    "block_rams",
    "bus_wait_cycles",
    "cycles",
    "explanations",
    "fault",
    "instructions",
    "latency_us",
    "never_fills",
    "queued_cycles",
    "ready_again_cycles",
    "rungs",
    "scan_cycles",
    "scan_us",
    "sizes",
    "worst_case_cycles",
];

/// Today's may have more keys.
pub fn assert_same_json(path: &str, released: &Value, today: &Value) {
    let key = path.rsplit('/').next().unwrap();
    // A chart's output of that name is no message.
    let is_free = FREE_KEYS.contains(&key) && !path.contains("/signals/");
    let is_same = match (released, today) {
        _ if is_free => std::mem::discriminant(released) == std::mem::discriminant(today),
        (Value::Object(released), Value::Object(today)) => {
            for (key, value) in released {
                let today = today.get(key).unwrap_or_else(|| panic!("{path} has lost `{key}`"));
                assert_same_json(&format!("{path}/{key}"), value, today);
            }
            true
        }
        (Value::Array(released), Value::Array(today)) => {
            for (at, (released, today)) in released.iter().zip(today).enumerate() {
                assert_same_json(&format!("{path}/{at}"), released, today);
            }
            released.len() == today.len()
        }
        (Value::Number(released), Value::Number(today)) if key.ends_with("_ms") => {
            is_same_time(released.as_f64().unwrap(), today.as_f64().unwrap())
        }
        _ => released == today,
    };
    assert!(is_same, "{path} was {released}, and is {today}");
}

/// Each signal takes the same values at the same times. Today's may have more signals.
pub fn assert_same_trace(name: &str, released: &str, today: &str) {
    assert!(today.starts_with("time_ms,"), "{name}");
    for signal in released.lines().next().unwrap().split(',').skip(1) {
        let [released, today] = [released, today].map(|trace| changes(trace, signal));
        let is_same = |(old, new): (&Change, &Change)| {
            old.value == new.value && is_same_time(old.time_ms, new.time_ms)
        };
        assert!(
            released.len() == today.len() && released.iter().zip(&today).all(is_same),
            "in {name}, {signal} was {released:?}, and is {today:?}"
        );
    }
}

fn is_same_time(released_ms: f64, today_ms: f64) -> bool {
    (released_ms - today_ms).abs() <= LATENCY_MS
}

#[derive(Debug)]
struct Change {
    time_ms: f64,
    value: i32,
}

fn changes(trace: &str, signal: &str) -> Vec<Change> {
    let mut rows = trace.lines().map(|row| Vec::from_iter(row.split(',')));
    let column = rows.next().unwrap().iter().position(|heading| *heading == signal);
    let column = column.unwrap_or_else(|| panic!("there is no column {signal} in {trace}"));
    let change = |row: Vec<&str>| Change {
        time_ms: row[0].parse().unwrap(),
        value: row[column].parse().unwrap(),
    };
    let mut changes = Vec::from_iter(rows.map(change));
    changes.dedup_by_key(|change| change.value);
    changes
}
