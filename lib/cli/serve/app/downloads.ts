/** The headers of a file that is saved under a name, and never shown as a page of this site. */
export function downloadHeaders(name: string, type: string): Record<string, string> {
  const safe = name.replace(/[^\p{L}\p{N}. -]+/gu, '_');
  return {
    'content-type': type,
    'content-disposition': `attachment; filename="${safe.replace(/[^ -~]/g, '_')}"; filename*=UTF-8''${encodeURIComponent(safe)}`,
    'content-security-policy': "sandbox; default-src 'none'",
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-store',
  };
}
