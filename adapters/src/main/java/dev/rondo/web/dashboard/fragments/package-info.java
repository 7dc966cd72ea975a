/** The tables, fields and wordings that pages of more than one subject show. */
@NullMarked
package dev.rondo.web.dashboard.fragments;

import org.jspecify.annotations.NullMarked;
