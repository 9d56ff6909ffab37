/** The name under which a build appears in stack traces, until `mapStack` replaces it. */
export const BUNDLE_NAME = 'tickwarden-game.mjs';
