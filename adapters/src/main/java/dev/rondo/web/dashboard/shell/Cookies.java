package dev.rondo.web.dashboard.shell;

import dev.rondo.web.kit.SiteCookie;

/** The dashboard's cookies. */
public final class Cookies {
    public static final SiteCookie SESSION = new SiteCookie("rondo_session", Addresses.ROOT);

    /** Ties the sign-in form to the browser that it was given to. */
    public static final SiteCookie VISITOR = new SiteCookie("rondo_visitor", Addresses.ROOT);

    /** Carries a form's message of success over the redirect to the next page. */
    static final SiteCookie FLASH = new SiteCookie("rondo_flash", Addresses.ROOT);

    private Cookies() {}
}
