package org.rdfcard.jvm;

import org.slf4j.LoggerFactory;
import org.slf4j.helpers.NOPLoggerFactory;

/** Goes through SLF4J, or to standard error where that has no logger. */
public final class Warnings {
  private Warnings() {
  }

  public static void give(String message) {
    if (LoggerFactory.getILoggerFactory() instanceof NOPLoggerFactory) {
      System.err.println("rdfcard: warning: " + message);
    } else {
      LoggerFactory.getLogger("org.rdfcard").warn("{}", message);
    }
  }
}
