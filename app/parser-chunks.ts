/** The parsers of models, drawings and images are in files of their own, which scans never need. */

/** In the name of each such file. The service worker fetches them only once a page has asked. */
export const PARSER_MARK = 'on-first-use-';

export const KEEP_PARSERS = 'keep-parsers';
