import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { readTopology } from "./encoding.js";

const folder = mkdtempSync(join(tmpdir(), "immucast-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Each character of `bytes` is one byte of the file. */
function read(bytes, options = {}) {
  const path = join(folder, "sites");
  writeFileSync(path, bytes, "latin1");
  return readTopology(path, options);
}

test("bytes that are not UTF-8 do no harm where they are not used", async () => {
  const topology = await read("H\xf6hen\r\nid,lat (\xb0),lon (\xb0),note\r\na,1,2,20 \x80\r\n");
  expect(topology).toMatchObject({ nodes: [{ id: "a", lat: 1, lon: 2 }], warnings: [] });
});

test.each([
  ["id,x,y\na,0,0\nM\xfchle,1,2\n", /sites:3: the id "M.hle" is in doubt.*--encoding/],
  ["id,x,y\nM\xfcller,0,0\nM\xf6ller,1,2\n", /already the id.*\n.*not UTF-8.*--encoding/],
  ["id;x;y\na;1\xa0000;2\n", /is not a number\n.*--encoding/],
  ['{"nodes": [{"id": "\xe9"}], "links": [], "type": "NetworkGraph"}', /sites:1: the id .*--encoding/],
  ["PK\x03\x04\x14\x00", "save the sheet as CSV"],
])("%j is refused", async (bytes, message) => {
  await expect(read(bytes)).rejects.toThrow(message);
});

test("a name in doubt is left out, with a warning", async () => {
  expect(await read("id,name,x,y\na,M\xfchle,1,2\nb,Barn,3,4\n")).toMatchObject({
    nodes: [{ name: undefined }, { name: "Barn" }],
    warnings: [expect.stringMatching(/Left out 1 name.*--encoding/)],
  });
});

test.each([
  ["windows-1252", "\x8akoda\x92s", "Škoda’s"],
  ["cp1251", "\xcc\xe8\xf0", "Мир"],
  ["Shift_JIS", "\x93\x8c\x8b\x9e", "東京"],
])("--encoding %s gives the id", async (encoding, bytes, id) => {
  expect((await read(`id,x,y\n${bytes},1,2\n`, { encoding })).nodes[0].id).toBe(id);
});

test("an encoding that does not fit the bytes is named", async () => {
  await expect(read("id,x,y\n\xe9,1,2\n", { encoding: "ascii" })).rejects.toThrow("the encoding is not ascii");
  await expect(read("\xff\xfei\0d\0", { encoding: "latin1" })).rejects.toThrow("Leave out --encoding");
});

test.each(["M\xfchle", "M\xc3\xbchle"])("XML's declared encoding holds unless the bytes are UTF-8: %j", async (id) => {
  const xml = `<?xml version="1.0" encoding="ISO-8859-1"?><graphml><graph><node id="${id}"/></graph></graphml>`;
  expect((await read(xml)).nodes).toEqual([{ id: "Mühle" }]);
});
