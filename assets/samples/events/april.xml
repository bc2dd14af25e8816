<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE programme SYSTEM "events.dtd">
<programme>
  <title>What's on in April</title>
  <day>
    <date>Thursday 8 April</date>
    <event>
      <name>The Secret Life of Eels</name>
      <time>18:30</time>
      <venue>Quay Street Library</venue>
      <speaker>Prof. Maren Okoli</speaker>
      <description>Where they go, and how we found out.</description>
      <price>£4</price>
    </event>
  </day>
  <day>
    <date>Saturday 17 April</date>
    <event>
      <name>Seed Swap</name>
      <time>09:30</time>
      <venue>Ropewalk Gardens</venue>
    </event>
    <event>
      <name>Puppets at Noon</name>
      <time>12:00</time>
      <venue>The Corn Exchange</venue>
      <performer>Thimble Theatre</performer>
      <description>A new telling of The Tin Heron for ages four and up.</description>
      <price>£6</price>
    </event>
    <event>
      <name>Ceilidh</name>
      <time>20:00</time>
      <venue>Town Hall</venue>
      <performer>The Ferryhouse Band</performer>
      <description>All dances are called, so beginners are welcome.</description>
      <price>£10</price>
    </event>
  </day>
  <day>
    <date>Friday 30 April</date>
    <event>
      <name>Poems &amp; Pints</name>
      <time>20:30</time>
      <venue>The Lantern Café</venue>
      <speaker>Tobias Nkemelu</speaker>
      <speaker>Dr Ilse Farrow</speaker>
    </event>
  </day>
</programme>
