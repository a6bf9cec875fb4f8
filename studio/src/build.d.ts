/** The actions that have a preview. The build fills this in. */
declare const PREVIEWS: readonly string[];
