// Whose page this is. The server renders a page once for a whole role, so it names the user in a cookie.

const signedIn = () => document.cookie.match(/(?:^|; )silroom-user=([^.;]+)/)?.[1] ?? "";

/** The id of the user who opened this page. */
export const pageUser = signedIn();

/** The server refuses a request with these headers once someone else has signed in. */
export const userHeaders = pageUser ? { "Silroom-User": pageUser } : {};

/** Another tab of this browser has signed in as someone else. */
export const isUserReplaced = () => Boolean(pageUser && signedIn()) && signedIn() !== pageUser;
