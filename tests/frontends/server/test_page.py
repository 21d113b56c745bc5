import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from gecnn.documents.docx import WordDocument

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
TWO = "😀 It was a beautifull day.\n\nWe left becuase it rained."

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("needs chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def page(browser, http):
    """Fails a test in which the page throws, or asks for anything but its own server."""
    faults, home = [], str(http.base_url)
    tab = browser.new_context(permissions=["clipboard-read", "clipboard-write"]).new_page()
    listeners = {
        "pageerror": lambda error: faults.append(error),
        "request": lambda request: request.url.startswith(home) or faults.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.set_viewport_size({"width": 1100, "height": 700})
    tab.goto(home)
    expect(tab.get_by_label("spelling", exact=True)).to_be_checked()
    yield tab
    tab.unroute_all()
    tab.context.close()
    assert faults == []


def write(page, text, marked):
    page.fill("textarea", text)
    expect(page.locator("mark")).to_have_text(marked)


def click_mark(page, n=0):
    box = page.locator("mark").nth(n).bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return page.get_by_role("dialog")


def test_click_apply_ignore_and_undo(page):
    write(page, TWO, ["beautifull", "becuase"])
    best = click_mark(page).get_by_role("button").first
    expect(best).to_contain_text("%")
    best.click()
    expect(page.locator("textarea")).to_have_value(TWO.replace("beautifull", "beautiful"))
    click_mark(page).get_by_role("button", name="Ignore").click()
    expect(page.get_by_role("status")).to_have_text("Nothing found")
    page.click("#undo")
    expect(page.locator("mark")).to_have_text(["becuase"])
    # Undo takes back the fix, not what was typed since.
    page.keyboard.press("Control+Home")
    page.keyboard.type("Oh! ")
    page.click("#undo")
    expect(page.locator("textarea")).to_have_value(f"Oh! {TWO}")
    expect(page.locator("mark")).to_have_text(["beautifull", "becuase"])
    expect(page.locator("#undo")).to_be_disabled()


def test_the_keyboard_alone_is_enough(page):
    page.keyboard.insert_text(TWO)
    expect(page.locator("mark")).to_have_count(2)
    for key in ("Control+Home", "F8", "F8", "Enter"):
        page.keyboard.press(key)
    area = page.locator("textarea")
    expect(area).to_have_value(TWO.replace("becuase", "because"))
    expect(area).to_be_focused()
    page.keyboard.press("Control+z")
    expect(area).to_have_value(TWO)
    expect(page.locator("mark")).to_have_count(2)
    for key in ("Control+Home", *["ArrowRight"] * 13, "Control+Enter"):
        page.keyboard.press(key)
    expect(page.locator("#card :focus")).to_contain_text("beautiful")
    page.keyboard.press("ArrowUp")
    expect(page.locator("#card :focus")).to_have_text("Close")
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_be_hidden()
    expect(area).to_be_focused()


def test_an_input_method_is_not_disturbed(page):
    write(page, "毎朝、牛乳が飲みます。", ["が"])
    sent, method = [], page.context.new_cdp_session(page)
    page.route("**/api/check", lambda r: (sent.append(r.request.post_data_json), r.continue_()))
    for reading in ("かれ", "かれはわたしおとうと", "彼は私弟です。"):
        caret = {"selectionStart": len(reading), "selectionEnd": len(reading)}
        method.send("Input.imeSetComposition", {"text": reading, **caret})
        page.keyboard.press("F8")  # To an input method, this asks for half-width kana.
        page.wait_for_timeout(400)
    expect(page.get_by_role("dialog")).to_be_hidden()
    assert sent == []
    method.send("Input.insertText", {"text": "彼は私弟です。"})
    expect(page.locator("mark")).to_have_text(["が", "私"])
    click_mark(page, 1).get_by_role("button").first.click()
    expect(page.locator("textarea")).to_have_value("毎朝、牛乳が飲みます。彼は私の弟です。")


def test_only_changed_paragraphs_are_sent(page):
    write(page, TWO, ["beautifull", "becuase"])
    with page.expect_request("**/api/check") as asked:
        page.keyboard.insert_text(" It was confortable.")
    assert asked.value.post_data_json["text"] == "We left becuase it rained. It was confortable."
    expect(page.locator("mark")).to_have_text(["beautifull", "becuase", "confortable"])


def test_language_and_checks_can_be_chosen(page):
    write(page, "I like the colour.\n\n私は牛乳が飲みます。", ["が"])
    expect(page.locator("mark")).to_have_attribute("data-check", "particle")
    page.get_by_label("particle", exact=True).uncheck()
    expect(page.locator("mark[data-check=particle]")).to_have_count(0)
    page.get_by_label("Language").select_option("en-US")
    expect(page.locator("mark")).to_have_text(["colour"])


def test_alternatives_to_any_word(page, checker):
    text = "😀 We had a big talk"
    best = checker.suggest(text, 15, 19)[0].text
    page.fill("textarea", f"Hello.\n\n{text}")
    page.get_by_role("button", name="Alternatives").click()
    expect(page.get_by_role("dialog")).to_contain_text("In place of “talk”")
    page.keyboard.press("Enter")
    expect(page.locator("textarea")).to_have_value(f"Hello.\n\n😀 We had a big {best}")


def test_script_stays_text(page):
    markup = "<script>window.ran = 1</script><img src=x onerror='window.ran = 1'>"

    def with_markup(route):
        answer = route.fetch().json()
        for finding in answer["findings"]:
            finding |= {"message": markup, "suggestions": [{"text": markup, "score": 1}]}
        route.fulfill(json=answer)

    page.route("**/api/check", with_markup)
    page.fill("textarea", f"It was a beautifull day.\n\n{markup}")
    expect(page.locator("#findings ins").first).to_have_text(markup)
    card = click_mark(page)
    expect(page.locator("#card-message")).to_have_text(markup)
    card.get_by_role("button").first.click()
    expect(page.locator("#underlines")).to_contain_text(f"It was a {markup} day.")
    assert page.locator("body script, img").count() == 0
    assert page.evaluate("window.ran") is None


def test_a_narrow_screen_holds_everything(page):
    page.set_viewport_size({"width": 340, "height": 600})
    filler = "日本語の文章です。" * 12 + "\n\n" + "https://example.org/" + "x" * 90 + "\n\n"
    write(page, filler * 2 + "It was a beautifull day.\n", ["beautifull"])
    page.locator("#findings button").click()
    card, word = page.get_by_role("dialog").bounding_box(), page.locator("mark").bounding_box()
    assert card["x"] >= 0 and card["x"] + card["width"] <= 340
    assert 0 < word["y"] < word["y"] + word["height"] <= card["y"] <= 600 - card["height"] + 1
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    # The underlines lie under their words: a click on one puts the cursor in that word.
    click_mark(page)
    assert 9 < page.evaluate("document.querySelector('textarea').selectionStart") % len(filler) < 19
    assert page.locator("textarea").evaluate("area => area.scrollHeight <= area.clientHeight")


def test_a_failure_is_shown_and_the_text_stays(page):
    page.route("**/api/check", lambda route: route.abort())
    page.fill("textarea", TWO)
    expect(page.get_by_role("status")).to_contain_text("Cannot reach gecnn")
    expect(page.locator("textarea")).to_have_value(TWO)


def test_a_word_is_added_to_the_dictionary_kept_and_removed(page):
    write(
        page,
        f"{TWO}\n\nコミニュケーションが大切です。",
        ["beautifull", "becuase", "コミニュケーション"],
    )
    for n, left in ((2, ["beautifull", "becuase"]), (0, ["becuase"])):
        click_mark(page, n).get_by_role("button", name="Add to dictionary").click()
        expect(page.locator("mark")).to_have_text(left)
    page.reload()
    expect(page.locator("mark")).to_have_text(["becuase"])
    page.get_by_label("Remove “beautifull” from the dictionary").click()
    expect(page.locator("mark")).to_have_text(["beautifull", "becuase"])
    expect(page.locator("#words button")).to_have_text(["コミニュケーション"])


def test_findings_are_summed_up_by_rule_and_a_rule_is_switched_off(page):
    everything = ["beautifull", "becuase", "didnt"]
    write(page, f"{TWO} We didnt go.", everything)
    expect(page.locator("#rules li > :not(small)")).to_have_text(
        ["2", "spelling/typo", "1", "spelling/apostrophe"]
    )
    expect(page.locator("#rules small").last).to_have_text("didnt → didn't")
    click_mark(page).get_by_role("button", name="Switch off rule").click()
    expect(page.locator("mark")).to_have_text(["didnt"])
    page.click("#undo")
    expect(page.locator("mark")).to_have_text(everything)
    click_mark(page, 2).get_by_role("button", name="Switch off rule").click()
    page.reload()
    expect(page.locator("mark")).to_have_text(everything[:2])
    page.get_by_label("Switch spelling/apostrophe on").click()
    expect(page.locator("mark")).to_have_text(everything)


def test_the_safe_fixes_are_applied_and_undone_together(page, checker):
    text, area = f"{TWO}\n\nI did a mistake.\n\nWe didnt go.", page.locator("textarea")
    write(page, text, ["beautifull", "becuase", "did", "didnt"])
    page.click("#fix-all")
    expect(area).to_have_value(checker.correct(text))
    expect(page.locator("mark")).to_have_text(["did"])
    expect(page.locator("#fix-all")).to_be_disabled()
    page.keyboard.press("Control+z")
    expect(area).to_have_value(text)
    expect(page.locator("mark")).to_have_count(4)
    page.click("#fix-all")
    page.keyboard.press("Control+Home")
    page.keyboard.press("End")
    page.keyboard.type(" Yes!")
    page.click("#undo")
    expect(area).to_have_value(text.replace("day.", "day. Yes!"))


def test_the_text_is_counted_and_copied(page):
    page.fill("textarea", "It's a well-known song — is it? 😀")
    expect(page.locator("#length")).to_have_text("6 words")
    write(page, "私は牛乳が\n飲みます。", ["が"])
    expect(page.locator("#length")).to_have_text("10 characters")
    page.click("#copy")
    expect(page.get_by_role("status")).to_have_text("Copied")
    assert page.evaluate("navigator.clipboard.readText()") == "私は牛乳が\n飲みます。"


def test_the_draft_survives_a_reload_until_it_is_cleared(page):
    page.get_by_label("Language").select_option("en-GB")
    page.get_by_label("verb", exact=True).uncheck()
    page.fill("textarea", TWO)
    page.reload()
    expect(page.locator("mark")).to_have_text(["beautifull", "becuase"])
    expect(page.get_by_label("Language")).to_have_value("en-GB")
    expect(page.get_by_label("verb", exact=True)).not_to_be_checked()
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.locator("textarea")).to_have_value(TWO)
    write(other, "We didnt go.", ["didnt"])
    page.reload()
    expect(page.locator("textarea")).to_have_value(TWO)
    page.click("#clear")
    assert "day" not in page.evaluate("JSON.stringify([localStorage, sessionStorage])")
    page.click("#undo")
    expect(page.locator("textarea")).to_have_value(TWO)


def test_the_page_works_where_nothing_can_be_stored(page):
    page.add_init_script("Storage.prototype.setItem = () => { throw new Error('full'); }")
    page.reload()
    write(page, TWO, ["beautifull", "becuase"])
    click_mark(page).get_by_role("button", name="Add to dictionary").click()
    expect(page.get_by_role("status")).to_have_text("1 finding · this browser keeps no draft")


def test_another_language_is_said(page):
    page.fill("textarea", "Завтра мы поедем к бабушке в деревню.")
    expect(page.get_by_role("status")).to_contain_text("1 sentence in Russian not checked")


def test_files_come_back_fixed_and_summed_up(page, word_file):
    def saved(row, label):
        with page.expect_download() as download:
            rows.nth(row).get_by_role("link", name=label).click()
        return download.value.suggested_filename, download.value.path().read_bytes()

    rows = page.locator("#file-list li")
    page.fill("textarea", "My own draft.")
    dropped = page.evaluate_handle(
        "text => { const d = new DataTransfer(); d.items.add(new File([text], 'a.md')); return d }",
        f"`becuase`\r\n\r\n{TWO}",
    )
    page.dispatch_event("textarea", "drop", {"dataTransfer": dropped})
    chosen = {
        "b.docx": word_file("We didnt go."),
        "<img src=x>.docx": b"no",
        "large.txt": b"a" * 800_000,
        "empty.txt": b"",
    }
    with page.expect_file_chooser() as chooser:
        page.click("#open")
    chooser.value.set_files([{"name": n, "mimeType": "", "buffer": b} for n, b in chosen.items()])
    expect(rows).to_contain_text(
        [
            "2 fixed, 0 left",
            "1 fixed as tracked",
            "<img src=x>.docx is damaged",
            "over 0.75 MB",
            "Nothing found",
        ]
    )
    fixed = TWO.replace("full", "ful").replace("becuase", "because")
    assert saved(0, "Fixed copy") == ("a.fixed.md", f"`becuase`\r\n\r\n{fixed}".encode())
    name, content = saved(1, "Fixed copy")
    assert [p.source for p in WordDocument(content, name).paragraphs()] == ["We didn't go."]
    assert b"<del>didnt</del>" in saved(1, "Report")[1]
    expect(page.locator("#file-rules b")).to_have_text(["2", "1"])
    expect(page.locator("textarea")).to_have_value("My own draft.")
    page.click("#close-files")
    expect(page.locator("#files")).to_be_hidden()


def test_safe_fixes_that_lie_far_apart_can_be_undone(page):
    text = TWO.replace("\n\n", "\n" * 120)
    write(page, text, ["beautifull", "becuase"])
    page.click("#fix-all")
    expect(page.get_by_role("status")).to_have_text("Nothing found")
    page.click("#undo")
    expect(page.locator("textarea")).to_have_value(text)


def test_a_term_is_marked_once_wherever_its_first_use_is(page):
    line = "Please open the windoqw of the kitchen."
    write(page, line, ["windoqw"])
    write(page, f"{line}\n\n{line} It was beautifull.", ["windoqw", "beautifull"])
    write(
        page,
        f"We left becuase it rained.\n\n{line} It was beautifull.",
        ["becuase", "windoqw", "beautifull"],
    )


def test_a_missing_word_is_listed_between_whole_words(page):
    page.fill("textarea", "Last spring I moved to small town near the mountains.")
    expect(page.locator("#findings li")).to_contain_text(["to a small"])
