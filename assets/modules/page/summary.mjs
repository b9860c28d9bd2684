// What the latest reply says of the settings, for the buttons and dialogs that need it.

/** @type {Record<string, any>} The fields of the server's `summary_of`. */
export const summary = {};
