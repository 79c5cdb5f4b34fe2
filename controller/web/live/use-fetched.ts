import { useEffect, useState } from "preact/hooks";

/**
 * Fetches what the stream does not carry, anew whenever `stamp` changes. The last answer about the same `subject` stays
 * meanwhile, and after a failure, which the connection's banner already explains.
 */
export function useFetched<T>(subject: string, stamp: unknown, load: () => Promise<T>): T | undefined {
  const [answer, setAnswer] = useState<{ subject: string; value: T }>();
  useEffect(() => {
    let wanted = true;
    load().then(
      (value) => wanted && setAnswer({ subject, value }),
      () => {},
    );
    return () => {
      wanted = false;
    };
  }, [subject, stamp]);
  return answer?.subject === subject ? answer.value : undefined;
}

/** The time, anew every `everyMs`. */
export function useClock(everyMs: number): number {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), everyMs);
    return () => clearInterval(timer);
  }, [everyMs]);
  return now;
}
