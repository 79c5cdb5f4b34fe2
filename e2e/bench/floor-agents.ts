// The agents' half of the floor: bare connections that answer at once. Arguments: URL, first index, last index + 1, total.
import { connect } from "../../shared/transport/nats.js";

const [url, ...numbers] = process.argv.slice(2);
const [first, end, total] = numbers.map(Number);
const PAYLOAD = new Uint8Array(100);

async function attach(index: number): Promise<void> {
  const connection = await connect({ servers: url, noAsyncTraces: true });
  // The air says how many are to report. They are spread evenly over the agents.
  connection.subscribe("air", {
    callback: (_error, { data }) => {
      const reporters = data[0] | (data[1] << 8);
      if ((index * reporters) % total < reporters) connection.publish(`up.${index}.report`, PAYLOAD);
    },
  });
  connection.subscribe(`down.${index}`, { callback: () => connection.publish(`up.${index}.ack`, PAYLOAD) });
  await connection.flush();
}

process.on("disconnect", () => process.exit());
await Promise.all(Array.from({ length: end - first }, (_, i) => attach(first + i)));
process.send?.("ready");
