"""A run's report, as its reader sees it."""

import html
import re


def found(result, pattern):
    return [html.unescape(each) for each in re.findall(pattern, result.report)]


def headline(result):
    return found(result, '<p class="answer">(.*?)</p>')[0]


def text_of(result):
    return html.unescape(re.sub(r"<style>.*</style>|<[^>]+>", " ", result.report, flags=re.DOTALL))
