// Requests to the program that serves this page, and the token that this device keeps for them.

const TOKEN = "wallwright-token";

/** An answer that says no, with the server's own words. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} cause
   */
  constructor(status, cause) {
    super(cause);
    this.status = status;
  }
}

/** @param {unknown} error */
export function isUnauthorised(error) {
  return error instanceof Refusal && error.status === 401;
}

/**
 * Throws a `Refusal`, or whatever `fetch` throws when there is no answer.
 * @param {string} path
 * @param {{token?: string, body?: object, headers?: Record<string, string>, signal: AbortSignal}} options
 */
export async function request(path, { token, body, headers, signal }) {
  const response = await fetch(`api/v1/${path}`, {
    method: body ? "POST" : "GET",
    headers: {
      ...(token && { Authorization: `Bearer ${token}` }),
      ...(body && { "Content-Type": "application/json" }),
      ...headers,
    },
    body: body && JSON.stringify(body),
    cache: "no-store",
    signal,
  });
  if (response.ok) return response;
  // A proxy in front answers in its own way.
  const answer = await response.json().catch(() => null);
  throw new Refusal(response.status, answer?.cause ?? `The server answered with error ${response.status}.`);
}

/** @param {number} ms */
export function timeLimit(ms) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), ms);
  return controller.signal;
}

export function storedToken() {
  try {
    return localStorage.getItem(TOKEN);
  } catch {
    return null;
  }
}

/**
 * Returns false in a browser that is set to keep nothing.
 * @param {string | null} token
 */
export function storeToken(token) {
  try {
    if (token) localStorage.setItem(TOKEN, token);
    else localStorage.removeItem(TOKEN);
    return true;
  } catch {
    return false;
  }
}
