import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';

interface Page {
  readonly html: string;
  readonly headers: Record<string, string>;
}

/**
 * Serves src/web/NAME as one document, read on first use and then kept in memory. The browser is
 * told to run that script and that style sheet only, and to connect to this origin only.
 */
export function servePage(name: string, title: string): (status?: number) => Promise<Response> {
  let page: Page | undefined;
  return async (status = 200) => {
    page ??= await assemble(name, title);
    return new Response(page.html, { status, headers: page.headers });
  };
}

async function assemble(name: string, title: string): Promise<Page> {
  const read = (type: string): Promise<string> =>
    readFile(new URL(`../pages/${name}.${type}`, import.meta.url), 'utf8');
  const [script, style] = await Promise.all([read('js'), read('css')]);
  const policy = [
    "default-src 'none'",
    `script-src ${hash(script)}`,
    `style-src ${hash(style)}`,
    "connect-src 'self'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ];
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
<body>
<script type="module">${script}</script>
`;
  const headers = {
    'Content-Type': 'text/html; charset=utf-8',
    'Content-Security-Policy': policy.join('; '),
    'Cache-Control': 'no-store',
    'Referrer-Policy': 'no-referrer',
    'X-Content-Type-Options': 'nosniff',
  };
  return { html, headers };
}

function hash(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}
