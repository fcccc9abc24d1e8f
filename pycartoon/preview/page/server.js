// Requests to the server. Addresses are relative, so each carries the page's token.

import { pause } from "./dom.js";

const SUPERSEDED = 409;
const RETRY_MILLISECONDS = 150;
const MOST_RESENDS = 3;
const MEGABYTE = 1e6;

// The server keeps only a few uploads, so those in use are kept here, to be sent again.
const uploadsByRole = new Map();

async function request(address, options, resends = 0) {
  const response = await fetch(address, options).catch((error) => {
    if (error.name === "AbortError") throw error;
    throw new Error("The server does not answer: run pycartoon --preview again.");
  });
  if (response.ok) return response;
  const isJson = response.headers.get("Content-Type") === "application/json";
  const { error, forgotten } = isJson ? await response.json() : { error: await response.text() };
  if (response.status === SUPERSEDED) {
    await pause(RETRY_MILLISECONDS);
    return request(address, options, resends);
  }
  const lost = [...uploadsByRole.values()].find(({ key }) => key === forgotten);
  if (!lost || resends === MOST_RESENDS) throw new Error(error);
  await send(lost, options.signal);
  return request(address, options, resends + 1);
}

export const post = (address, body, signal) => request(address, { method: "POST", body, signal });

export const ask = (address, question, signal) => post(address, JSON.stringify(question), signal);

const send = ({ key, file }, signal) =>
  post(`photos/${key}?${new URLSearchParams({ name: file.name })}`, file, signal);

export const start = await (await request("start", {})).json();

export const uploadLimit = `${start.mostUploadBytes / MEGABYTE} MB`;

/** Resolves to the file's key, name and size. It takes the place of the last in that `role`. */
export async function upload(file, role, signal) {
  if (file.size > start.mostUploadBytes) {
    const remedy = "reduce it, or use the command";
    throw new Error(`${file.name} is over the preview's limit of ${uploadLimit}: ${remedy}`);
  }
  await file.slice(0, 1).arrayBuffer().catch(() => {
    throw new Error(`${file.name} cannot be read: choose one photo, not a folder`);
  });
  const sent = { key: crypto.randomUUID(), file };
  const about = await (await send(sent, signal)).json();
  uploadsByRole.set(role, sent);
  return about;
}
